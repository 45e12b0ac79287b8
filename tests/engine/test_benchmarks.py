import sys

import pytest
from support.verifying import PROBES, write

import sayso
from benchmarks import families, proverif
from benchmarks.__main__ import main
from benchmarks.measure import measure

# Stands in for Scyther: it prints the verdicts that a model's first line lists.
PEER = f"""#!{sys.executable}
import sys
for verdict in open(sys.argv[2]).readline().split()[1:]:
    print(f"claim\\tp,A\\tSecret_x\\tn\\t\\x1b[32m{{verdict}}\\x1b[0m\\t[]")
"""
LEAKY = "protocol p(A, B) { role A { fresh n: Nonce; send_1(A, B, n); claim_x(A, Secret, n); } role B { } }"
# Stands in for a translator: it prints the model's lines that start with `#>`, and fails if there is none.
TRANSLATOR = """import os, sys
assert os.environ.get("PROVERIF") or os.environ["DEEPSEC"]
lines = [line[2:].replace("|", "\\t") for line in open(sys.argv[1]) if line.startswith("#>")]
print(*lines, sep="")
sys.exit(not lines)
"""
TWO_SECRETS = "protocol p role R(A) { fresh m, n send m secret lost: m secret kept: n }"
OPEN_VOTE = "protocol p agent a\nprivacy vote\nrole R(a) { fresh n send either(0, 1) secret kept: n }"


def last_cells(output):
    return {cells[1].strip(): cells[-2].strip() for line in output.splitlines() if len(cells := line.split("|")) > 1}


def fake_peer(folder):
    return ["--translator", str(write(folder, TRANSLATOR, "translator.py")), "--program", sys.executable]


def test_proverif_is_charged_what_its_translator_reports_and_held_to_our_verdicts(tmp_path, capsys):
    (tmp_path / "below").mkdir()
    write(tmp_path, f"#>lost|attack|1|400.00\n#>kept|holds|1|100.00\n{TWO_SECRETS}", "below/same.sayso")
    write(tmp_path, f"#>lost|holds|1|0.00\n#>kept|holds|1|0.00\n{TWO_SECRETS}", "other.sayso")
    write(tmp_path, TWO_SECRETS, "refused.sayso")
    write(tmp_path, f"#>lost|attack|1|7.00\n{TWO_SECRETS}", "unwanted.sayso")
    assert main(["proverif", str(tmp_path), *fake_peer(tmp_path), "--omit", "unwanted"]) == 1
    output = capsys.readouterr().out
    rows = last_cells(output)
    assert (rows["below/same"], rows["other"], rows["total"]) == ("agree", "differ on lost", "1 differ")
    assert "| total | 500.00 |" in output
    assert "2 attack, 2 proved" in output
    assert "Sayso loses on 1: other." in output
    assert "gives no verdict: refused." in output
    assert "Left out on request: unwanted." in output


def test_a_comparison_of_no_model_fails(tmp_path):
    write(tmp_path, TWO_SECRETS, "refused.sayso")
    assert main(["proverif", str(tmp_path), *fake_peer(tmp_path)]) == 1


@pytest.mark.parametrize(
    ("theirs", "sessions", "ours", "agrees"),
    [
        ("attack", 5, "safe", False),
        ("attack", 6, "safe", None),
        ("attack", 6, "proved", False),
        ("holds", 6, "attack", False),
        ("holds", 6, "unreached", None),
        ("holds", 2, "safe", True),
        ("holds", 2, "unknown", False),
        ("unknown", None, "attack", None),
    ],
)
def test_only_a_trace_past_the_bound_excuses_a_difference_from_proverif(theirs, sessions, ours, agrees):
    assert proverif.agrees(proverif.Answer("goal", theirs, sessions, 0), ours, 5) is agrees


def test_deepsec_is_compared_on_the_privacy_goal_alone_and_on_the_size_of_its_attack(tmp_path, capsys):
    answers = {"same": "attack 1|500.00 s|", "larger": "attack 2|0.00 s|", "late": "unknown, holds up to 0|60.00 s|"}
    models = [write(tmp_path, f"#>{answer}\n{OPEN_VOTE}", f"{name}.sayso") for name, answer in answers.items()]
    assert main(["deepsec", *(f"{model}:2" for model in models), *fake_peer(tmp_path)]) == 1
    output = capsys.readouterr().out
    rows = last_cells(output)
    assert [rows[f"{name} at 2"] for name in answers] == ["agree", "differ: attack 2 against attack 1", "not compared"]
    assert "| total | >560.00 |" in output
    assert "Of Sayso's 3 answers" in output


def test_a_table_is_held_to_its_verdicts(tmp_path, capsys):
    write(tmp_path, TWO_SECRETS, "m.sayso")
    rows = "file logic sessions goal expected\nm.sayso core 2 kept holds\nm.sayso core 2 lost holds\n"
    assert main(["families", "--table", str(write(tmp_path, rows.replace(" ", "\t"), "t.tsv"))]) == 1
    assert last_cells(capsys.readouterr().out)["m"] == "differ on lost"


def test_a_table_without_a_column_is_refused(tmp_path, capsys):
    with pytest.raises(SystemExit):
        main(["families", "--table", str(write(tmp_path, "file\tgoal\nm.sayso\tkept\n", "t.tsv"))])
    assert "line 2 has no logic, sessions, expected" in capsys.readouterr().err


def test_start_up_is_set_against_an_empty_python(capsys):
    families.start_up(60, rounds=1)
    assert "times the CPU time of an empty Python" in capsys.readouterr().out


def test_peak_memory_is_that_of_the_process_and_not_of_the_benchmark():
    ballast = b"x" * (64 << 20)
    small, large = (measure([sys.executable, "-c", f"b'x' * {size}"], cap=60) for size in (1, len(ballast)))
    assert small.megabytes < 32
    assert large.megabytes > 64


def test_the_comparison_reports_agreement_disagreement_and_refusal(tmp_path, capsys):
    peer = write(tmp_path, PEER, "peer")
    peer.chmod(0o755)
    for name, verdicts in (("same", "Fail"), ("other", "Ok"), ("refused", "")):
        write(tmp_path, f"# {verdicts}\n{LEAKY}", f"{name}.spdl")
    assert main(["compare", str(tmp_path), str(peer), "--sessions", "1"]) == 1
    output = capsys.readouterr().out
    rows = last_cells(output)
    assert (rows["same"], rows["other"], rows["total"]) == ("agree", "differ on Secret_x", "1 differ")
    assert "refused" not in rows
    assert "refused.spdl" in output


def test_a_missing_binary_is_refused(tmp_path, capsys):
    with pytest.raises(SystemExit):
        main(["compare", str(PROBES), str(tmp_path / "absent")])
    assert "not an executable file" in capsys.readouterr().err


def test_a_process_is_stopped_at_the_cap():
    run = measure([sys.executable, "-c", "import time; time.sleep(600)"], cap=0.05)
    assert (run.status, run.wall) == (None, 0.05)


def test_the_certified_ballot_is_reached_and_holds(tmp_path):
    report = sayso.verify(write(tmp_path, families.certified_ballot(3)), 2)
    assert [goal.verdict in ("safe", "proved") for goal in report.goals] == [True, True]


def test_the_chain_of_equalities_needs_its_assumptions():
    (given, goal), (fewer, _) = families.equality_chain(4), families.equality_chain(3)
    assert sayso.derive(given, goal).derivable
    assert not sayso.derive(f"{fewer}, senc(m, k4)", goal).derivable


def test_a_family_prints_a_row_for_each_size(capsys):
    families.by_assumptions(60, counts=(2, 3))
    assert capsys.readouterr().out.count("| yes |") == 2


def test_one_job_and_two_take_turns(tmp_path, capsys):
    model = write(tmp_path, families.certified_ballot(1))
    assert main(["jobs", str(model), "vote", "--rounds", "2"]) == 0
    output = capsys.readouterr().out
    assert [line.split("|")[1].strip() for line in output.splitlines() if "proved" in line] == ["1", "2", "1", "2"]
    assert "times as fast" in output


def test_the_speed_up_is_that_of_the_totals_and_shows_its_spread():
    assert families.speed_up([12, 18], [8, 7]) == (
        "Two jobs are 2.00 times as fast as one in total, and 1.50 to 2.57 times in single rounds."
    )
