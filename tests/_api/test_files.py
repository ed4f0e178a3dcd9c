"""`read` and `write`: encodings, the choice of format, and the file system."""

import gzip
import os
from pathlib import Path

import pytest
import sympy as sp
from sympy.abc import x, y

from symineq import InputError, ParseError, Problem, System, read, write
from symineq._formats import decoding

DATA = Path(__file__).parents[1] / "data"
TEXT = "# à côté\r\ncoût: 2\xd7x\xa0<= größe\r\n"
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


def saved(folder, data, name="sample.ineq"):
    (folder / name).write_bytes(data)
    return folder / name


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(tmp_path, encoding, pack):
    problem = read(saved(tmp_path, pack(TEXT.encode(encoding))))
    assert problem == Problem(System({"coût": 2 * x <= sp.Symbol("größe")}))


@pytest.mark.parametrize("encoding", ["cp1251", "shift_jis"])
def test_any_code_page_will_do_for_comments(tmp_path, encoding):
    path = saved(tmp_path, "x <= 1 # план".encode(encoding))
    assert read(path).system.constraints == (x <= 1,)


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        ("x <= 2χ - y".encode("cp1253"), "line 1, column 7: the file is not UTF-8"),
        ("x <= цена".encode("cp1251"), "code page"),
        ("x <= café\n".encode() + "y <= café".encode("cp1252"), "code page"),
        ("x <= 1".encode("utf-16")[:-1], "starts as UTF-16"),
        (b"PK\x03\x04\x00\x00\x08\x08\xff\x01", "binary data"),
        (gzip.compress(b"x <= 1")[:-5], "damaged"),
        (gzip.compress(b" " * 2000), "beyond the limit"),
        (b" " * 2000, "beyond the limit"),
        (b"\r\n", "empty"),
    ],
    ids=range(9),
)
def test_unreadable_bytes(tmp_path, monkeypatch, data, reason):
    monkeypatch.setattr(decoding, "MAX_BYTES", 1000)
    with pytest.raises(ParseError, match=rf"sample\.ineq.*{reason}"):
        read(saved(tmp_path, data))


@pytest.mark.parametrize(
    ("sample", "name", "format"),
    [
        ("prism.ine", "PRISM.INE", None),
        ("prism.ine", "prism.dat", None),
        ("prism.ine", "prism.ineq", "ine"),
        ("plan.ineq", "plan.txt", None),
        ("diet.mps", "diet", None),
        ("diet.mps", "diet.SIF", None),
        ("workshop.lp", "workshop.txt", None),
        ("plan.ineq", "plan", None),
        ("plan.ineq", "plan.ine", ".INEQ"),
    ],
)
def test_choice_of_format(tmp_path, sample, name, format):
    assert read(saved(tmp_path, (DATA / sample).read_bytes(), name), format) == read(DATA / sample)


@pytest.mark.parametrize(
    ("sample", "name"),
    [
        ("version1.ineq", "copy.ineq"),
        ("plan.ineq", "copy.ineq.gz"),
        ("prism.ine", "copy.ine"),
        ("prism.ine", "copy.ineq"),
        ("diet.mps", "copy.mps.gz"),
        ("workshop.lp", "copy.lp"),
        ("workshop.lp", "copy.mps"),
    ],
)
def test_nothing_is_lost(tmp_path, sample, name):
    problem = read(DATA / sample)
    write(problem, tmp_path / name)
    copy = read(tmp_path / name)
    assert copy == problem
    assert copy.system.symbols == problem.system.symbols


def test_no_constraints_read_back(tmp_path):
    write([], tmp_path / "all.ineq")
    assert read(tmp_path / "all.ineq").system == System()


def test_symbols_of_the_task_alone_are_kept(tmp_path):
    write(Problem(System([x <= 1]), (y,)), tmp_path / "task.ineq")
    assert read(tmp_path / "task.ineq").eliminate == (y,)


@pytest.mark.parametrize(
    ("action", "reason"),
    [
        (lambda folder: read(folder / "absent.ineq"), "cannot read .*absent.ineq"),
        (lambda folder: read(folder), "cannot read"),
        (lambda folder: read(3), "name of a file"),
        (lambda folder: read(DATA / "plan.ineq", "docx"), "unknown format"),
        (lambda folder: write([x <= 1], folder / "out.docx"), "unknown extension"),
        (lambda folder: write([x <= 1], folder / "absent" / "out.ineq"), "cannot write"),
        (lambda folder: write([x <= 1], folder), "cannot write"),
        (lambda folder: Problem(System(), objective=x), "sense"),
    ],
)
def test_bad_arguments(tmp_path, action, reason):
    with pytest.raises(InputError, match=reason):
        action(tmp_path)


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def fail(descriptor):
        raise OSError(28, "No space left on device")

    path = saved(tmp_path, b"old", "out.ine")
    with pytest.raises(InputError, match="strict"):
        write([x < 1], path)
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(InputError, match="No space"):
        write([x <= 1], path)
    assert [(file, file.read_bytes()) for file in tmp_path.iterdir()] == [(path, b"old")]


@posix_only
def test_replacement_keeps_links_and_permissions(tmp_path):
    target = saved(tmp_path, b"old")
    target.chmod(0o600)
    (tmp_path / "link.ineq").symlink_to(target)
    write([x <= 1], tmp_path / "link.ineq")
    assert (target.read_text(), target.stat().st_mode & 0o777) == ("x <= 1\n", 0o600)
