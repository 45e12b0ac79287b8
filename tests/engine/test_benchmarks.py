import sys

import pytest
from support.verifying import PROBES, write

import sayso
from benchmarks import families
from benchmarks.__main__ import main
from benchmarks.measure import measure

# Stands in for Scyther: it prints the verdicts that a model's first line lists.
PEER = f"""#!{sys.executable}
import sys
for verdict in open(sys.argv[2]).readline().split()[1:]:
    print(f"claim\\tp,A\\tSecret_x\\tn\\t\\x1b[32m{{verdict}}\\x1b[0m\\t[]")
"""
LEAKY = "protocol p(A, B) { role A { fresh n: Nonce; send_1(A, B, n); claim_x(A, Secret, n); } role B { } }"


def test_the_comparison_reports_agreement_disagreement_and_refusal(tmp_path, capsys):
    peer = write(tmp_path, PEER, "peer")
    peer.chmod(0o755)
    for name, verdicts in (("same", "Fail"), ("other", "Ok"), ("refused", "")):
        write(tmp_path, f"# {verdicts}\n{LEAKY}", f"{name}.spdl")
    assert main(["compare", str(tmp_path), str(peer), "--sessions", "1"]) == 1
    output = capsys.readouterr().out
    rows = {cells[1].strip(): cells[-2].strip() for line in output.splitlines() if len(cells := line.split("|")) > 1}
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
