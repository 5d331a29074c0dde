"""The lab repeats a protocol's runs when its `source_hash` changes."""

import shutil

from python_protocols import describe, write


def source_hash(file):
    return describe(file)[0]["source_hash"]


def test_it_covers_the_file_and_its_local_modules_wherever_they_are(tmp_path):
    folder = tmp_path / "my work" / "protocols"
    (folder / "models/deep").mkdir(parents=True)
    (folder.parent / "shared").mkdir()
    files = {
        "costs.py": "import json\n",
        "late.py": "from models.deep import net\n",
        "models/__init__.py": "",
        "models/deep/net.py": "from ..layers import SIZE\n",
        "models/layers.py": "SIZE = 1\n",
        "../shared/tables.py": "",
        "by_name.py": "",
    }
    for name, text in (files | {"unused.py": ""}).items():
        (folder / name).write_text(text)
    before = """
        import costs, importlib, os, sys
        sys.path.append(os.path.dirname(__file__) + "/../shared")
        import tables
        importlib.import_module("by_name")
    """
    file = write(folder, "def on_tick(self, here, tick):\n    import late", before)

    seen = [source_hash(file)]
    for name in ["mine.py", *files]:
        with (folder / name).open("a") as module:
            module.write("# edited\n")
        seen.append(source_hash(file))
    assert len(set(seen)) == len(seen)

    (folder / "unused.py").write_text("# edited\n")
    moved = shutil.move(folder.parent, tmp_path / "elsewhere")
    assert source_hash(moved / "protocols/mine.py") == seen[-1]


def test_a_file_may_be_named_relative_to_a_folder_that_shadows_python(tmp_path, monkeypatch):
    (tmp_path / "sub").mkdir()
    (tmp_path / "pickle.py").write_text("raise SystemExit")
    write(tmp_path / "sub", "def counters(self):\n    return {'lost': 0}", name="random.py")
    monkeypatch.chdir(tmp_path)
    entry, _ = describe("sub/random.py")
    assert (entry["type_id"], entry["counters"]) == ("ns3::multipath::Mine", ["lost"])
