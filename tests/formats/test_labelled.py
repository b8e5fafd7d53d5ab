import pytest

import netlib_lf as nl
from netlib_lf.formats.labelled import labelled_system

PLAIN = "size,weight,label\n1.5,20,0\n2.25,-3,1\n0.5,1200.5,1\n"
GERMAN = PLAIN.replace(",", ";").replace(".", ",")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (PLAIN, "utf-8-sig"),
        (PLAIN.replace(",", "\t").replace("\n", "\r\n"), "utf-16"),
        (PLAIN.replace(",", "  "), "utf-8"),
        (PLAIN.partition("\n")[2], "utf-8"),
        ("Größen 2024;;\n;;\n" + GERMAN.replace("1200,5", "1.200,5") + "\n;;\n", "latin-1"),
        ("sep=;\n" + GERMAN, "utf-8"),
        ('size,weight,label\n"1,5",20,0\n"2,25",-3,1\n"0,5","1200,5",1\n', "utf-8"),
        (PLAIN.replace("1200.5", '"1,200.5"'), "utf-8"),
        (",X1,X2,Y\nID,size,weight,paid\n7,1.5,20,0\n9,2.25,-3,1\n8,0.5,1200.5,1\n", "utf-8"),
        ("842,B,1.5,20,\n17,M,2.25,-3,\n95,m,0.5,1200.5,\n", "utf-8"),
        ("who,size,weight,sick\np1,1.5,20,no\np2,2.25,-3,yes\np3,0.5,1200.5,yes\n", "utf-8"),
    ],
)
def test_table_as_people_save_it(tmp_path, text, encoding):
    (tmp_path / "a.csv").write_bytes(text.encode(encoding))
    assert labelled_system(tmp_path / "a.csv").A.tolist() == [[1.5, 20], [-2.25, 3], [-0.5, -1200.5]]


@pytest.mark.parametrize(
    ("text", "label", "words"),
    [
        (PLAIN.replace("-3", ""), None, "line 3.*'weight'.*missing"),
        (PLAIN.replace("20", "n/a", 1), None, "line 2.*'n/a' is not a number"),
        (PLAIN + "1,2\n", None, "line 5.*fields"),
        (PLAIN + "1,2,3\n", None, "two values"),
        (PLAIN, "colour", "no column is called 'colour'"),
        ('a,b,label\n"1,234",2,0\n3,4,1\n5,6,1\n', None, "line 2.*decimals or thousands"),
        ("", None, "no rows"),
    ],
)
def test_unclear_table_is_refused(tmp_path, text, label, words):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(nl.InputError, match=words):
        labelled_system(tmp_path / "a.csv", label)
