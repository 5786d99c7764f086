"""Reading and cutting, which need no cluster."""

import gzip
import io
import os
import tarfile
import zipfile
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_lcfrs.files import limits, sources
from spacy_lcfrs.files.passages import passages
from tests.cluster.corpora import paragraphs

fsspec = pytest.importorskip("fsspec")

from spacy_lcfrs.cluster.inputs import _ZSTD, FetchError, find_inputs  # noqa: E402
from spacy_lcfrs.cluster.job import Settings  # noqa: E402
from spacy_lcfrs.cluster.shards import cut  # noqa: E402


def shards_of(path, format="tokens", size=1000, encoding=None):
    settings = Settings(format, "jsonl", encoding, False, "text", "id", size)
    return list(cut(find_inputs([str(path)], path.with_name("out")), settings))


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """The numbered records in some bytes, and the lines that are rejected."""
    path = tmp_path_factory.mktemp("shards") / "input"

    def read(data, **options):
        path.write_bytes(data)
        found = shards_of(path, **options)
        assert not found or sum(shard.weight for shard in found) == len(data)
        records = [place[1:] for shard in found for place in shard.places()]
        return records, [place.line for shard in found for place in shard.places(rejected=True)]

    return read


@given(
    st.lists(st.text("aé猫. -\u2028", max_size=9), max_size=9),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"]),
    st.integers(1, 40),
)
def test_no_cut_changes_a_passage(read, lines, ending, encoding, size):
    data = ending.join(lines).encode(encoding)
    assert read(data, format="text", size=size) == (list(passages(lines)), [])


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (b"caf\xc3\xa9\ncaf\xe9\nlast", {}),
        (b"caf\xc3\xa9\n\0\0\0\nlast", {}),
        (b"caf\xe9\n\x81\nlast", {"encoding": "cp1252"}),
        ("café\n\ud800\nlast".encode("utf-16", "surrogatepass"), {}),
        ("café\n".encode() + b"x" * 300_000 + b"\n\xef\xbb\xbflast", {}),
    ],
    ids=["mixed", "zero", "given", "utf-16", "long"],
)
def test_a_fault_costs_one_line(read, data, options, monkeypatch):
    monkeypatch.setattr(limits, "MAX_CHARACTERS", 2 * sources.CHUNK)
    assert read(data, **options) == ([(1, "café"), (3, "last")], [2])


def test_latin1_is_guessed_for_text_but_not_for_json(read):
    assert read(b"one\ncaf\xe9") == ([(1, "one"), (2, "café")], [])
    assert read(b"one\ncaf\xe9", format="jsonl") == ([(1, "one")], [2])


def test_a_picture_is_one_reject(read):
    assert read(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\nwords\n") == ([], [1])


def test_archives_and_linked_folders(tmp_path):
    folder, elsewhere = tmp_path / "in", tmp_path / "elsewhere"
    folder.mkdir()
    elsewhere.mkdir()
    with zipfile.ZipFile(folder / "a.zip", "w") as archive:
        archive.writestr("2.txt", "two")
        archive.writestr("1.txt.gz", gzip.compress(b"one"))
    with tarfile.open(elsewhere / "b.tgz", "w:gz") as archive:
        (member := tarfile.TarInfo("3.txt")).size = 5
        archive.addfile(member, io.BytesIO(b"three"))
    (folder / "link").symlink_to(elsewhere)
    (folder / "loop").symlink_to(folder)
    (shard,) = shards_of(folder)
    assert [
        (place.file.removeprefix(folder.as_posix()), place.text) for place in shard.places()
    ] == [
        ("/a.zip/1.txt.gz", "one"),
        ("/a.zip/2.txt", "two"),
        ("/link/b.tgz/3.txt", "three"),
    ]


def test_zstandard(tmp_path):
    data, path = pytest.importorskip(_ZSTD).compress(b"one\ntwo"), tmp_path / "a.zst"
    path.write_bytes(data)
    assert [place.text for place in shards_of(path)[0].places()] == ["one", "two"]
    for damaged in (data[:-2], b"no frame"):
        path.write_bytes(damaged)
        assert "cut off or damaged" in shards_of(path)[0].places(rejected=True)[0].text


def test_a_file_system_that_fails_is_no_reject(tmp_path, monkeypatch):
    def fail(*_):
        raise ConnectionResetError(104, "Connection reset")

    fsspec.filesystem("memory").pipe("/failing.gz", gzip.compress(paragraphs(9).encode()))
    files = find_inputs(["memory://failing.gz"], tmp_path)
    monkeypatch.setattr("fsspec.implementations.memory.MemoryFile.read", fail)
    with pytest.raises(FetchError, match="failing.gz: cannot read this: Connection reset"):
        list(cut(files, Settings("text", "jsonl", None, False, "text", "id", 1000)))


def awkward_corpus(folder):
    """Files with all that counts toward the size of a shard: long paragraphs, and each fault."""
    folder.mkdir()
    odd = "  A  soft hy\xad\nphen, a hard-\none\r\n\u200b\n\x1b[mand\tmore.\n\n".encode()
    faults = b"\0\n" + b"=" * 10_001 + b"\n" + b"a " * 100_001 + b"\n\n"
    (folder / "a").write_bytes(odd * 9 + faults + paragraphs(900).replace("\n\n", "\n").encode())
    (folder / "b").write_bytes(gzip.compress(paragraphs(9).encode(), mtime=0)[:-30])
    (folder / "c").write_bytes(b"\x89PNG\0")
    (folder / "d").write_bytes(paragraphs(20).encode())
    return folder


@pytest.mark.parametrize(
    ("format", "expected"),
    [("text", 580809749), ("tokens", 981347903), ("jsonl", 441309286)],
)
def test_shards_are_cut_as_the_first_release_cut_them(tmp_path, format, expected):
    """Or its unfinished folders would lose or repeat sentences. The checksums are its own."""
    folder = awkward_corpus(tmp_path / "in")
    starts = [
        [(place.line, len(place.text.replace("-\n", "-").split())) for place in shard.places()]
        for size in (90, 131, 200, 1000)
        for shard in shards_of(folder, format, size)
    ]
    assert zlib.crc32(repr(starts).encode()) == expected


def test_a_file_that_is_only_touched_has_not_changed(tmp_path, monkeypatch):
    (path := tmp_path / "a.txt").write_text("One.")
    (file,) = find_inputs([str(path)], tmp_path / "out")
    path.chmod(0o600)
    os.utime(path, (1, 1))
    file.check_unchanged()
    # Some file systems tell the time of access, which must not have the file read each time.
    info = type(file._fs).info
    with monkeypatch.context() as patch:
        patch.setattr(type(file._fs), "info", lambda *args: {**info(*args), "atime": 7})
        patch.setattr(type(file._fs), "open", None)
        file.check_unchanged()
    path.write_text("Two.")
    with pytest.raises(FetchError, match="a.txt: the file changed"):
        file.check_unchanged()


def test_a_file_that_ends_early_while_it_is_rewritten(tmp_path):
    (path := tmp_path / "a.txt").write_text("One.\nTwo.")
    (file,) = find_inputs([str(path)], tmp_path / "out")
    path.write_text("One.")
    with pytest.raises(FetchError, match="a.txt: the file changed"):
        list(file.sources(pytest.fail))
