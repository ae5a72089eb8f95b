import pytest

from tests.host.terms import (
    ROSTER,
    WORKS,
    person,
    started,
    upload,
)


@pytest.mark.parametrize(
    ("teams", "ants", "bees", "warning"),
    [
        ("Ada:Owls Bo:Owls Cy:Bees", "Ada Bo", "Cy", "Ants is now called Owls"),
        ("Ada:Bees Bo:Bees Cy:Ants", "Ada Bo", "Cy", "Bees is now called Ants"),
        ("Ada:Bees Bo:Ants Cy:Bees", "Bo", "Ada Cy", "joined the team Bees, and can now see"),
        ("Bo:Ants Cy:Bees", "Bo", "Cy", "Ada (ada@x.org) is no longer on the roster"),
        ("Ada:Ants Bo:Ants Cy:Ants", "Ada Bo Cy", "", "Bees has no members now"),
        ("Ada:Ants Bo:Ants Di:Bees", "Ada Bo", "", "Bees-2 has no members now"),
        ("Ada:Owls Bo:Eels Cy:Bees", "", "Cy", "Ants has no members now"),
    ],
)
def test_a_changed_roster_never_loses_uploads_or_hands_them_over_in_silence(
    teams, ants, bees, warning
):
    with started() as term:
        sent = [upload(term, name, verdict=WORKS) for name in ("Ada", "Cy")]
    pairs = [one.split(":") for one in teams.split()]
    roster = "".join(f"{name},{name.lower()}@x.org,{team}\n" for name, team in pairs)
    warnings = []
    with started(roster, warn=warnings.append) as term:
        owners = [term.people.team(term.uploads.get(one.id).team_id) for one in sent]
        assert [" ".join(one.name for one in team.members) for team in owners] == [ants, bees]
    assert warning in " ".join(warnings)
    with started(roster, warn=pytest.fail) as term:
        assert [term.people.team(team.id) for team in owners] == owners


def test_a_student_who_returns_to_the_roster_has_the_old_link_and_uploads():
    with started() as term:
        sent, token = upload(term, "Cy"), term.accounts.new_token(person(term, "Cy"))
        session = term.accounts.log_in(token)
    with started("Ada,ada@x.org,Ants\n") as term:
        assert (term.accounts.with_token(token), term.accounts.with_session(session)) == (
            None,
            None,
        )
    with started() as term:
        assert term.accounts.with_token(token).team_id == sent.team_id


@pytest.mark.parametrize(
    ("row", "is_same"),
    [("Cyd,CY@x.org,Bees", True), ("Cy,c@y.org,Bees", True), ("Cy,c@y.org,Owls", False)],
)
def test_a_corrected_row_keeps_its_account_but_a_namesake_gets_none(row, is_same):
    with started() as term:
        token = term.accounts.new_token(person(term, "Cy"))
    with started(ROSTER.replace("Cy,cy@x.org,Bees", row)) as term:
        assert bool(term.accounts.with_token(token)) == is_same


def test_a_former_member_with_the_old_name_does_not_take_a_renamed_teams_uploads():
    with started() as term:
        sent = upload(term)
    with started("Ada,ada@x.org,Ants\n"):
        pass
    with started("Ada,ada@x.org,Owls\nBo,bo@x.org,Ants\n") as term:
        assert term.uploads.get(sent.id).team == "Owls"
