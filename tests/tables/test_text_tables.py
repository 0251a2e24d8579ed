"""Tables as text are read rightly, or refused, or read with a warning, but never wrongly."""

import pytest
from network_files.samples import edges_of

import learnwalk as lw

pytestmark = pytest.mark.filterwarnings("error")
TOP = "source,target,weight,first_sentence"
TABS = TOP.replace(",", "\t")
PETS = {("cat", "dog"): (3, 1), ("dog", "owl"): (2, 4)}
R_TOP = '"from"\t"to"\t"weight"\t"first_sentence"\n'

READ = {
    "escaped quotes": (
        R_TOP + '"the \\"big\\" cat"\t"dog"\t3\t1\n"dog"\t"5\\""\t2\t4\n',
        {("dog", 'the "big" cat'): (3, 1), ('5"', "dog"): (2, 4)},
    ),
    "a backslash that escapes nothing": (TOP + '\n"C:\\",dog,3,1\n', {("C:\\", "dog"): (3, 1)}),
    "row names": (R_TOP + '"1"\t"cat"\t"dog"\t3\t1\n"2"\t"dog"\t"owl"\t2\t4\n', PETS),
    "row names between spaces": (
        (R_TOP + '"1" "cat" "dog" 3 1\n"2" "dog" "owl" 2 4\n').replace("\t", " "),
        PETS,
    ),
    "provenance": (
        "concept1,concept2,weight,first_sentence,source\ncat,dog,3,1,talk\ndog,owl,2,4,talk\n",
        PETS,
    ),
    "a fifth column between spaces": (
        "source target weight first_sentence kind\ncat dog 3 1 pet\ndog  owl\t2 4 pet\n",
        PETS,
    ),
    "notes on some rows, between spaces": (
        "source target weight first a b\ncat dog 3 1\ndog owl 2 4\n",
        PETS,
    ),
    "a note of two lines": (TOP + ',note\ncat,dog,3,1,"a, b\nc, d, e, f, g"\ndog,owl,2,4,\n', PETS),
    "a quotation in a comment": (f'# see "Pets, p. 4\n{TOP}\ncat,dog,3,1\ndog,owl,2,4\n', PETS),
    "three decimals": (TABS + "\ncat\tdog\t3.000\t1.000\ndog\towl\t2.000\t4.000\n", PETS),
    "no weights": ("from,to,first\ncat,dog,1\n", {("cat", "dog"): (1, 1)}),
}
REFUSED = {
    "open quote": (
        TOP + ',note\ncat,dog,3,1,ok\ndog,owl,2,4,"see p. 4\nowl,bat,5,6,ok\nbat,cat,1,9,ok\n',
        "line 3: a quotation mark is not closed",
    ),
    "ditto marks": (
        TOP + ',note\ncat,dog,3,1,ok\ndog,owl,2,4,"\nowl,bat,5,6,"\n',
        "line 3: a quotation mark",
    ),
    "stray marks after spaces": (
        'from, to, first, note\na, b, 1, "x\nb, c, 2, 5"\n',
        "line 2: a quotation mark",
    ),
    "decimal times": (
        TABS + "\ncat\tdog\t1.500\t2.500\ndog\towl\t2.250\t4.250\nowl\tcat\t3.000\t6.125\n",
        "line 2: .* whole number .* not 2.5.*--events",
    ),
    "decimal times with commas": (
        "source;target;weight;first\ncat;dog;1,500;2,500\ndog;owl;2,250;4,250\n",
        "line 2: '1,500' could be",
    ),
    "date": (TOP + "\nTP53,MDM2,3,1\nTP53,01-Mar,2,4\n02-Sep,MDM2,2,6\n", "line 3: .* date 01-Mar"),
    "error value": (TOP + "\ncat,dog,3,1\n#N/A,dog,2,4\n", "line 3: .* by #N/A"),
    "no times": ("source,target\na,b\nb,c\nc,a\nc,d\n", "line 1: .*--static"),
    "provenance alone": ("a,b,weight,first,source\ncat,dog,3,1,talk\n", "--columns source=NAME"),
}
WARNED = {
    "repeats": (TOP + "\n" + "cat,dog,3,1\n" * 3 + "dog,owl,2,4\n", "Skipped 2 rows .*--events"),
    "header sorted down": (f"cat,dog,3,1\n{TOP}\ndog,owl,2,4\n", r"1 row \(line 1\): above"),
    "floats beside integers": (TOP + "\n1,2,3,1\n2.0,1,2,4\n", "'2' and '2.0'"),
    "whole date": (TOP + "\ncat,dog,3,1\n2024-03-01,dog,2,4\n", "line 3: .* look like dates"),
    "grouped or decimal": (TABS + "\na\tb\t3\t1\nb\tc\t2\t2.500\n", "'2.500' was read as 2500"),
    "NA as a hub": (TOP + "\ncat,NA,3,1\ndog,NA,2,4\n", "NA was read as a concept, with 2 edges"),
    "ends told by their cells": (
        "kind,this,that,first\npet,cat,dog,1\npet,dog,owl,4\n",
        "'this' and 'that' for the two concepts",
    ),
    "value": ("from,to,value,first\ncat,dog,3,1\n", "'value' was taken for the weight"),
    "unnamed weights": ("from,to,score,first\ncat,dog,3,1\n", "'score', give --columns weight="),
    "provenance for one end": (
        "term,target,weight,first,source\ncat,dog,3,1,talk\ndog,owl,2,4,talk\n",
        "share no names. If 'term'",
    ),
    "row names of a subset": (
        R_TOP + '"7"\t"cat"\t"dog"\t3\t1\n"3"\t"dog"\t"owl"\t2\t4\n',
        "taken for the row's name",
    ),
}


@pytest.mark.parametrize("form", READ)
def test_an_awkward_table_is_read_rightly(load, form):
    text, edges = READ[form]
    assert edges_of(load("edges.txt", text)) == edges


@pytest.mark.parametrize("form", REFUSED)
def test_a_broken_table_is_refused_with_its_line(load, form):
    text, message = REFUSED[form]
    with pytest.raises(lw.LearnwalkError, match=message):
        load("edges.txt", text)


@pytest.mark.parametrize("form", WARNED)
def test_a_doubtful_table_is_read_with_a_warning(load, form):
    text, message = WARNED[form]
    with pytest.warns(lw.LearnwalkWarning, match=message):
        load("edges.txt", text)


def test_a_bare_na_among_quoted_names_is_no_concept(load):
    text = R_TOP + '"cat"\t"NA"\t3\t1\n"NA"\tNA\tNA\t2\nNA\t"owl"\t2\t4\n'
    with pytest.warns(lw.LearnwalkWarning, match=r"2 rows \(line 3, 4\): a bare NA"):
        assert edges_of(load("edges.txt", text)) == {("NA", "cat"): (3, 1)}


def events_at(times):
    return "from,to,date\n" + "".join(f'hub,n{at},"{time}"\n' for at, time in enumerate(times))


@pytest.mark.parametrize(
    "times",
    [
        ["12/31/23 11:59 PM", "1/1/24 12:05 AM", "1/1/24 9:30 am", "1/1/24 12:05 PM"],
        ["31.12.2023 23:59:58.5", "31.12.2023 23:59:59", "01.02.2024 00:00", "02.02.2024"],
        ["Dec 31, 2023 9:00", "Dec 31, 2023 10:00", "2 Jan 2024 10:00 +0300", "2 Jan 2024 9:00"],
        ["Nov-99", "Dec-99", "Jan-00", "Feb-01"],
        ["Jan-24", "Feb-24", "Mar-24", "Apr-24"],
    ],
)
def test_dates_in_a_local_spelling_keep_their_order(load, times):
    edges = edges_of(load("log.csv", events_at(times), events=True))
    assert [edges["hub", f"n{at}"][1] for at in range(4)] == [1, 2, 3, 4]


def test_a_month_and_a_number_is_refused_if_the_order_is_in_doubt(load):
    with pytest.raises(lw.LearnwalkError, match="'Oct-21' could end in a day or a year"):
        load("log.csv", events_at(["Oct-21", "Mar-22"]), events=True)


def test_dates_without_a_year_are_refused_across_new_year(load):
    with pytest.raises(lw.LearnwalkError, match="line 3: '2-Jan' has no year"):
        load("log.csv", events_at(["28-Dec", "2-Jan"]), events=True)


def test_a_column_of_floats_names_the_same_nodes(load):
    text = TOP + "\n1,2.0,3,1\n2,3.0,2,4\n3,1.0,5,6\n1,3.0,5,6\n2,1.0,3,1\n"
    with pytest.warns(lw.LearnwalkWarning) as caught:
        net = load("pandas.csv", text)
    assert "'2.0' was read as '2'" in str(caught[0].message)
    assert edges_of(net) == {("1", "2"): (3, 1), ("2", "3"): (2, 4), ("1", "3"): (5, 6)}
