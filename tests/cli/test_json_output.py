from support.commands import case, sayso, write

DIAGNOSTIC = {"file", "line", "column", "message", "hint"}


def test_a_report_has_exactly_the_documented_fields():
    (line,) = sayso("verify", case("nspk"), "--json").lines
    goals = line.pop("goals")
    assert line == {
        "format": 1,
        "file": case("nspk"),
        "logic": "core",
        "sessions": 5,
        "unbounded": False,
        "warnings": [],
    }
    for goal in goals:
        assert list(goal) == [
            "label",
            "role",
            "verdict",
            "attack",
            "extended_attack",
            "attack_past_bound",
            "restrictions",
            "losses",
            "cleared",
            "notes",
            "patterns",
        ]
    assert list(goals[1]["attack"]) == [
        "sessions",
        "cast",
        "steps",
        "reason",
        "legend",
        "world",
        "comparison",
        "opening",
        "decisive",
    ]


def test_goals_come_in_file_order_with_their_attacks():
    (line,) = sayso("verify", case("nspk"), "--json").lines
    found = [(goal["label"], goal["role"], goal["attack"] and goal["attack"]["sessions"]) for goal in line["goals"]]
    assert found == [
        ("initiator_nonce", "Initiator", None),
        ("responder_nonce", "Responder", 2),
        ("agreement", "Responder", 2),
    ]
    assert [goal["cleared"] for goal in line["goals"]] == [5, 1, 1]


def test_the_steps_are_those_that_the_terminal_shows():
    attack = sayso("verify", case("echo"), "--json").lines[0]["goals"][0]["attack"]
    text = sayso("verify", case("echo")).out
    for number, step in enumerate(attack["steps"], 1):
        assert f"{number}. {step.partition(' [the intruder')[0]}\n" in text


def test_every_file_gets_one_line_and_a_bad_one_has_errors_in_place_of_goals(tmp_path):
    broken = write(tmp_path, "broken.sayso", "protocol broken\nrole A(X) { send y }\n")
    result = sayso("verify", case("echo"), broken, case("nsl"), "--json")
    assert [line["file"] for line in result.lines] == [case("echo"), broken, case("nsl")]
    assert set(result.lines[1]) == {"format", "file", "errors"}
    (error,) = result.lines[1]["errors"]
    assert set(error) == DIAGNOSTIC
    assert (error["file"], error["line"], error["column"]) == (broken, 2, 18)
    assert result.code == 2


def test_a_bad_option_value_is_a_line_with_errors_too():
    (line,) = sayso("verify", case("echo"), "--sessions", 0, "--json").lines
    assert "sessions" in line["errors"][0]["message"]


def test_a_goal_that_falls_only_in_the_extended_logic_carries_that_attack():
    (goal,) = sayso("verify", case("two_elections_signed"), "--sessions", 2, "--json").lines[0]["goals"]
    assert (goal["attack"], goal["extended_attack"]["sessions"]) == (None, 1)
    assert set(goal["notes"][0]) == DIAGNOSTIC


def test_other_outputs_add_nothing_to_the_lines(tmp_path):
    result = sayso("verify", case("echo"), "--json", "--html", tmp_path / "r.html", "--save-attacks", tmp_path)
    assert len(result.lines) == 1
    assert sorted(path.name for path in tmp_path.iterdir()) == ["echo.nonce.json", "r.html"]
