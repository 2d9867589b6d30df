"""Tables as people save them give the same MDP as a clean one, or else a message."""

import io
import re
import tracemalloc
import unicodedata

import numpy as np
import pandas as pd
import pytest

import reversedq as rq
from reversedq.beyond.tables import table, text
from tests.helpers import ROOT, python

pytestmark = pytest.mark.filterwarnings("error", "ignore:these states have no action")

MACHINE = ROOT / "tests" / "data" / "machine.csv"
CLEAN = MACHINE.read_text()
HEADER, BODY = CLEAN.split("\n", 1)
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


def read(content, horizon=10, **options):
    stream = io.BytesIO(content) if isinstance(content, bytes) else io.StringIO(content)
    return rq.from_table(stream, horizon, **options)


def rows(*lines, header=HEADER, horizon=1, **options):
    return read("\n".join([header, *lines]), horizon, **options)


def assert_is_the_machine(mdp):
    clean = read(CLEAN)
    assert (mdp.state_names, mdp.action_names) == (clean.state_names, clean.action_names)
    for ours, theirs in zip(mdp.dynamics, clean.dynamics, strict=True):
        np.testing.assert_array_equal(ours, theirs)


def by_line(change):
    return "\n".join(change(line) for line in CLEAN.splitlines())


def test_the_machine():
    with pytest.warns(UserWarning, match="end the episode: 'scrapped'") as seen:
        mdp = rq.from_table(MACHINE, horizon=10)
    assert len(seen) == 1
    assert rq.solve(mdp).value == pytest.approx(81.011110, abs=1e-6)
    assert mdp.state_names == ("new", "worn", "failing", "scrapped")
    assert mdp.action_names == ("run", "repair")
    assert mdp.allowed[0].tolist() == [[True, False], [True, True], [True, True], [False, False]]


def numbered(body, form):
    return "\n".join(form.format(i, line) for i, line in enumerate(body.splitlines(), start=1))


PAIRS = "s1 s2", "s0 s1", "s s1", "state1 state2"
R_HEADER = '"state" "action" "next.state" "probability" "reward"\n'
R_BODY = re.sub("[a-z]+", r'"\g<0>"', BODY).replace(",", " ")
SAME = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "line ends": CLEAN.replace("\n", "\r", 3).replace("\n", "\r\n", 2),
    "semicolons": "sep=;\n" + SEMICOLONS,
    "tabs": CLEAN.replace(",", "\t").replace(".", ","),
    "spaces": CLEAN.replace("next state", "next").replace(",", "   "),
    "markdown": "```\n"
    + by_line(lambda x: f"| {x.replace(',', ' | ')} |").replace(
        "\n", "\n|---|:--|---|--:|---|\n", 1
    )
    + "\n```",
    "padding": CLEAN.replace(",", " ,\u00a0"),
    "quotes": by_line(lambda line: '"' + line.replace(",", '", "') + '"'),
    "quoted decimal commas": CLEAN.replace("0.8", '"0,8"').replace("0.2", '"0,2"'),
    "title": "My machine: state, action and reward\nSaved,2024\n\n" + CLEAN,
    "blank rows": CLEAN.replace("\n", "\n\n,,,,\n  \n"),
    "notes and totals": CLEAN + "# checked, twice\nTotal,,,5,23\n",
    "header repeated": CLEAN.replace("worn,repair", HEADER + "\nworn,repair"),
    "reversed columns": by_line(lambda line: ",".join(line.split(",")[::-1])),
    "empty columns": by_line(lambda line: f",{line},,").replace("reward,", "reward,note"),
    "CRAAM": "idstatefrom,idaction,idstateto,probability,reward\n" + BODY,
    **{f"headers {pair}": "{},a,{},p,r\n".format(*pair.split()) + BODY for pair in PAIRS},
    "savetxt": "# state action next p r\n" + BODY.replace(",", " "),
    "savetxt in words": "# " + CLEAN.replace(",", " "),
    "savetxt with commas": "# " + CLEAN,
    "a column titled #": "# state action next p r\n" + numbered(BODY.replace(",", " "), "{} {}"),
    "write.table": R_HEADER + numbered(R_BODY, '"{}" {}'),
    "write.table of some rows": R_HEADER + numbered(R_BODY, '"{}0" {}'),
    "write.table with tabs": (HEADER + "\n" + numbered(BODY, "{},{}")).replace(",", "\t"),
    "write.csv": ('"" ' + R_HEADER + numbered(R_BODY, '"{}" {}')).replace(" ", ","),
    "to_csv": pd.read_csv(MACHINE).to_csv(),
    "to_string": pd.read_csv(MACHINE).to_string(),
    "headers in symbols": 's,a,s′,"P(s\'|s,a)",R\n' + BODY,
    "headers in T": "S,A,S',T,R\n" + BODY,
    "headers in words": "From,Decision,To,Chance,Profit (€)\n" + BODY,
    "headers in code": "STATE_ID,actions,nextState,trans-prob,Rewards\n" + BODY,
    "fractions": CLEAN.replace("0.8", "4/5").replace("0.5", "½").replace("0.2", "20 %"),
    "percent column": CLEAN.replace("probability", "probability (%)")
    .replace(",1,", ",100,")
    .replace("0.", "")
    .replace(",8,", ",80,")
    .replace(",2,10", ",20,10")
    .replace(",6,6", ",60,6")
    .replace(",4,", ",40,")
    .replace(",5,", ",50,"),
    "money": CLEAN.replace(",10", ",$10.00").replace("-4", "($4)").replace("-9", "−$9"),
    "forbidden by -inf": CLEAN + "new,repair,new,1,-inf\n",
}


@pytest.mark.parametrize("form", SAME)
def test_the_same_mdp(form):
    assert_is_the_machine(read(SAME[form]))


@pytest.mark.parametrize(
    ("chance", "reward", "number"),
    [
        ("1", "1,234.5", 1234.5),
        ("1", "1.234,5 €", 1234.5),
        ("1", "1\u202f234,5", 1234.5),
        ("1", "1'234'567", 1234567),
        ("1", "1,234,567", 1234567),
        ("1.0", "1,234", 1234),
        ("1.0", "1.234", 1.234),
        ("1,0", "1,234", 1.234),
        ("1,000", "-1.234", -1234),
        ("1", "0,125", 0.125),
        ("100%", "2,5E+03", 2500),
        ("1", "4-", -4),
        ("1", "１２", 12),
    ],
)
def test_numbers(chance, reward, number):
    mdp = rows(f"a;go;a;{chance};{reward}", header=HEADER.replace(",", ";"))
    assert rq.solve(mdp).value == number


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "the file is empty"),
        (BODY, "there is no header; begin with"),
        (HEADER, "no row below the header"),
        (CLEAN.replace("reward", "cost"), "line 1: .*no column for the reward.*cost is negative"),
        (CLEAN.replace("reward", "reward,Reward"), "columns 5 and 6 both look like the reward"),
        (CLEAN.replace("0.6", "0,6"), "line 4 has more cells"),
        (
            by_line(lambda line: line + ",")
            .replace("reward,", "reward,note")
            .replace("-4", "-4,000"),
            "line 6 has more cells",
        ),
        (CLEAN.replace("worn,repair,new,1,-4", "worn;repair;new;1;-4"), "line 6 has 1 of"),
        (CLEAN.replace(",-4", ',-4,"oops'), "line 6: a quote"),
        (
            CLEAN.replace("-4", '"1,234"').replace("0.", "0/1").replace("0/1", "1/"),
            "line 6: the reward '1,234' is ambiguous",
        ),
        (SEMICOLONS.replace("-4", "1.234").replace("0,8", "0.8"), "line 6: .* is ambiguous"),
        (CLEAN.replace("-4", ""), "line 6: the reward is empty"),
        (CLEAN.replace("-4", "NaN"), "line 6: the reward 'NaN' is not a number"),
        (CLEAN.replace("-4", "1½"), "line 6: the reward '1½' is not a number"),
        (CLEAN.replace("-4", "1 2"), "line 6: the reward '1 2' is not a number"),
        (CLEAN.replace("-4", "inf"), r"beyond ±1e100 for state 'worn', action 'repair' \(line 6"),
        (CLEAN.replace("-4", "-$4").replace("-9", "-€9"), "line 9: .* another currency"),
        (CLEAN.replace("0.6", "03-May"), "line 4: the probability '03-May' is not a number"),
        (CLEAN.replace("0.6", "60"), "line 4: .* write a percentage with its %"),
        (CLEAN.replace("0.6", "3/0"), "line 4: .* divides by zero"),
        (CLEAN.replace("0.6", "0.5"), r"sum to 0.9, .*'worn', action 'run' \(line 4, line 5\)"),
        (CLEAN.replace("\nworn,repair", "\n,repair"), "line 6: the state is empty"),
        (CLEAN + "scrapped,,,,", "line 10 has no action"),
        (CLEAN + "worn,repair,new,1,-4", "line 10 repeats line 6"),
        (HEADER + "\n0,go,1,1,2,5\n1,go,0,1,3,5", "line 2 has more cells"),
        (b"PK\x03\x04" + bytes(30), "workbook; open it, and save the sheet as CSV"),
        (CLEAN.encode("utf-16")[:-1], "line 9 is not utf-16"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_a_message_names_the_line_and_the_cause(content, cause):
    with pytest.raises(ValueError, match=cause):
        read(content)


@pytest.mark.parametrize(
    ("name", "cause"), [("m.XLSX", "as CSV"), ("m.mat", "loadmat"), ("m.csv", "No such file")]
)
def test_other_files(tmp_path, name, cause):
    with pytest.raises(ValueError, match=f"{name}.*{cause}"):
        rq.from_table(tmp_path / name, 3)


def test_a_code_page_is_assumed_aloud_or_given():
    french = CLEAN.replace("worn", "usé")
    mixed = french.encode().replace("é".encode(), b"\xe9", 1)
    for content in (french.encode("cp1252"), mixed):
        with pytest.warns(UserWarning, match="line 3 .* Windows-1252"):
            assert read(content).state_names == ("new", "usé", "failing", "scrapped")
    russian = CLEAN.replace("worn", "износ").encode("cp1251")
    assert read(russian, encoding="cp1251").state_names[1] == "износ"
    assert read(french.replace("é", unicodedata.normalize("NFD", "é"), 1)).shape == (10, 4, 2)


def test_names_stay_names():
    names = ("NA", "1", "=cmd", "None", "#1", "-1", "a, b", "01", "Total", "---")
    mdp = rows(*(f'"{name}","{name}","{name}",1,0' for name in names))
    assert mdp.state_names == mdp.action_names == names


def test_case_and_spacing_count_only_where_the_table_shows_that_they_do():
    with pytest.warns(UserWarning, match="'Worn' as 'worn'"):
        assert_is_the_machine(read(CLEAN.replace("worn,run,failing", "Worn,run,failing")))
    with pytest.warns(UserWarning, match="'RUN' as 'run'"):
        assert_is_the_machine(read(CLEAN.replace("new,run,worn", "new,RUN,worn")))
    mdp = rows("Aa,x,aa,1,1", "aa,x,AA,1,2", "aa,X,Aa,1,3")
    assert (mdp.state_names, mdp.action_names) == (("Aa", "aa", "AA"), ("x", "X"))
    assert rows("1 11,x,11 1,1,0", "(0 -1),x,(0 1),1,0").shape[1] == 4


def test_a_mistyped_state_is_pointed_out():
    with pytest.warns(UserWarning, match="'wron'. If it means 'worn'"):
        read(CLEAN.replace("worn,repair", "wron,repair"))


@pytest.mark.parametrize("first", [0, 1])
def test_numbers_count_from_0_or_1(first):
    lines = [(1, 3, 1, 0, 1, 5), (0, 3, 0, 3, 1, 1), (0, 0, 1, 3, 1, 2), (1, 0, 0, 0, 1, 7)]
    written = [
        f"{h + first},{s + first},{a + first},{t + first}.0,{p},{r}" for h, s, a, t, p, r in lines
    ]
    mdp = rows(*written, header="Step," + HEADER, horizon=None)
    same = rq.MDP.from_transitions(lines, horizon=2, states=4, actions=2, start=3)
    np.testing.assert_array_equal(rq.solve(mdp).Q, rq.solve(same).Q)
    assert rq.solve(mdp).value == 6
    assert mdp.state_names == tuple(str(s + first) for s in range(4))


def test_a_state_that_lacks_one_step_is_pointed_out():
    with pytest.warns(UserWarning, match="end the episode: 'b' at step 2"):
        rows("1,a,go,b,1,1", "1,b,go,a,1,1", "2,a,go,a,1,1", header="t," + HEADER, horizon=2)


def test_a_named_ending_comes_after_the_numbers():
    assert rows("1,go,end,1,0", "0,go,1,1,0").state_names == ("0", "1", "end")


@pytest.mark.parametrize(
    "title",
    ["Cost (€)", "week", "discount_factor", "repair cost", "terminal reward", "salvage", "profit"],
)
def test_an_unread_column_is_pointed_out(title):
    with pytest.warns(UserWarning, match=f"play no part: '{re.escape(title)}'.*Recipes"):
        mdp = rows("a,fix,a,1,3,10", "a,run,a,1,1,0", header=f"{HEADER},{title}", horizon=4)
    assert rq.solve(mdp).value == 12


@pytest.mark.parametrize(
    ("content", "titles"),
    [
        (by_line(lambda line: f"source,{line},note,"), "'source', 'note'"),
        (by_line(lambda line: line + ",").replace("-4,", "-4,check this"), "'column 6'"),
        (by_line(lambda line: "7," + line)[1:], "'column 1'"),
        (R_HEADER + numbered(R_BODY, '"case {}" {}'), "'column 1'"),
    ],
)
def test_notes_are_pointed_out_and_change_nothing(content, titles):
    with pytest.warns(UserWarning, match=f"play no part: {titles}\\."):
        assert_is_the_machine(read(content))


@pytest.mark.parametrize("later", ["next stock", "Stock_next", "stock'", "new stock"])
def test_a_state_in_several_columns_is_refused(later):
    header = f"stock,state,action,{later},next state,probability,reward"
    with pytest.raises(ValueError, match=r"'stock' is part of the state.*'open 1'"):
        rows("1,open,sell,0,open,1,5", "0,open,order,1,open,1,-2", header=header, horizon=4)
    joined = rows("open 1,sell,open 0,1,5", "open 0,order,open 1,1,-2", horizon=4)
    assert rq.solve(joined).value == 6
    with pytest.warns(UserWarning, match="play no part"):  # here it only describes the state
        labelled = rows("1,a,sell,0,b,1,5", "0,b,order,1,a,1,-2", header=header, horizon=4)
    assert rq.solve(labelled).value == 6


WAITING = "ok,wait,ok,.5,1", "ok,wait,bad,.5,1", "bad,wait,bad,1,0"


@pytest.mark.parametrize("row", ["*,fix,ok,1,-.5", "bad, * ,ok,1,-.5", "bad,fix,*,1,-.5"])
def test_a_star_is_refused(row):
    with pytest.raises(ValueError, match=r"line 5: the .* '\*' is a wildcard; write a row"):
        rows(*WAITING, row, horizon=5)
    assert rq.solve(rows(*WAITING, "ok,fix,ok,1,-.5", "bad,fix,ok,1,-.5", horizon=5)).value == 3


@pytest.mark.parametrize("name", ["any", "ALL", "(any state)", "NA", "?", "else", "b*", "ok|bad"])
def test_other_wildcards_are_pointed_out(name):
    with pytest.warns(UserWarning, match=re.escape(name)):
        rows(*WAITING, f"{name},fix,ok,1,-.5")


@pytest.mark.parametrize(
    "row", ["0,any,0,1,0", "0,NA,0,1,0", "all,go,all,1,0", "0-1,fix,0,1,0", ">=1,fix,0,1,0"]
)
def test_wildcards_among_numbers_are_pointed_out(row):
    ordinary = "0,go,1,1,0", "1,go,0,1,0", "2,go,0,1,0"  # no row leads to 2, as is usual
    rows(*ordinary)
    with pytest.warns(UserWarning, match="wildcard|or several"):
        rows(*ordinary, row)


def test_what_numpy_saves():
    lines, file = [(0, 0, 1, 0.5, 1), (0, 0, -1, 0.5, 2), (1, 0, 0, 1, 1.234)], io.StringIO()
    np.savetxt(file, np.column_stack([lines, [0, 0, 1]]), header="state action next p r done")
    mdp = read(file.getvalue(), 3)
    assert (mdp.state_names, rq.solve(mdp).value) == (("0", "1"), pytest.approx(1.5 + 0.617))


def test_large_numbers_are_names():
    assert rows("900000000000,7,20,1,0").state_names == ("20", "900000000000")


@pytest.mark.parametrize(
    ("steps", "horizon", "cause"),
    [((0, 2), None, "no gap"), ((1, 2), 3, "steps 1 to 2, but"), ((1, "all"), 2, "line 3")],
)
def test_wrong_steps(steps, horizon, cause):
    with pytest.raises(ValueError, match=cause):
        rows(*(f"{h},a,go,a,1,0" for h in steps), header="t," + HEADER, horizon=horizon)


def test_a_row_can_end_the_episode():
    flagged = rows("a,go,a,0.5,1,TRUE", "a,go,a,0.5,1,", header=HEADER + ",done", horizon=3)
    numbered = rows("0,0,-1,0.5,1", "0,0,0,0.5,1", horizon=3)
    assert rq.evaluate(flagged) == rq.evaluate(numbered) == 1.75
    assert numbered.state_names == ("0",)


def test_the_start():
    def value(start):
        return rq.solve(read(CLEAN, 1, start=start)).value

    assert [value(None), value(" WORN"), value({"new": 0.5, "failing": 0.5})] == [10, 6, 6]
    assert value(1) == 6
    assert rq.solve(rows("1,a,2,1,5", "2,a,1,1,7", start=2)).value == 7
    with pytest.raises(ValueError, match="choose from 'new', 'worn'"):
        value("old")
    with pytest.warns(UserWarning, match="the start has no action"):
        assert value("scrapped") == 0
    with pytest.raises(ValueError, match="give the horizon"):
        rq.from_table(MACHINE)


def test_data_frames():
    frame = pd.read_csv(MACHINE)
    spaced = frame.reindex([0, 1, 99, *range(2, 8)])
    texts = pd.read_csv(io.StringIO(SEMICOLONS), sep=";")
    indexed = frame.set_index(["state", "action"])
    saved = pd.read_csv(io.StringIO(frame.to_csv()))
    for form in (
        frame,
        saved,
        spaced,
        texts,
        indexed,
        frame.convert_dtypes(),
        frame.astype("category"),
    ):
        assert_is_the_machine(rq.from_table(form, 10))
    texts["reward"] = pd.Series([np.float64(1.234)] * 8, dtype=object)  # beside decimal commas
    assert rq.solve(rq.from_table(texts, 1)).value == 1.234
    with pytest.raises(ValueError, match=r"row 2: the state is empty.*keep_default_na"):
        rq.from_table(pd.read_csv(io.StringIO(CLEAN.replace("worn", "NA"))), 10)


def test_pandas_is_optional():
    script = "import sys, reversedq; reversedq.from_table(sys.argv[1], 2); print(*sys.modules)"
    modules = python("-c", script, MACHINE).stdout.split()
    assert "numpy" in modules
    assert "pandas" not in modules


@pytest.mark.parametrize(
    ("module", "limit"), [(text, "MOST_ROWS"), (text, "MOST_BYTES"), (table, "MOST_PAIRS")]
)
def test_past_a_limit(monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 7)
    with pytest.raises(ValueError, match=r"may have up to|is more than 7"):
        read(CLEAN + "\n" * 100)


def test_a_file_is_read_whole_in_memory_that_fits_its_size(tmp_path):
    path = tmp_path / "long.csv"
    rows = "".join(f"state {s},go,state {s},1,1\n" for s in range(6000))
    path.write_text(f"state,action,next state,probability,reward\n{rows}")
    read_file = rq.from_table  # load the reader first
    tracemalloc.start()
    try:
        assert read_file(path, horizon=1).shape == (1, 6000, 1)
        assert tracemalloc.get_traced_memory()[1] < 50e6
    finally:
        tracemalloc.stop()
