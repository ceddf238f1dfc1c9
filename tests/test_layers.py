"""The check that keeps circles out of host/."""

import subprocess
import sys

import pytest

CIRCLES = {
    '#include "stqp/stqp.h"\n': "may not include stqp/stqp.h",
    '#include "factor/box.h"\n': "may not include factor/box.h",
    "void f(void) {\n    mz_stqp(0);\n}\n": "may not use mz_stqp, which is in api/",
    "solver *const SOLVER = mz_stqp;\n": "may not use mz_stqp, which is in api/",
    '#include "factor/factor.h"\n/* See mz_stqp. */\n': "",
}


@pytest.mark.parametrize(("code", "fault"), CIRCLES.items())
def test_a_use_of_a_later_folder_is_refused(root, tmp_path, code, fault):
    files = {
        "api/stqp.c": "mz_code mz_stqp(int a,\n                int b) {\n}\n",
        "clique/a.c": code,
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).write_text(text)
    command = [sys.executable, root / "tools/layers.py", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stderr.strip().removeprefix("host/clique/a.c ")) == (
        bool(fault),
        fault,
    )
