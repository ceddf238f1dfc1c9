import os
import subprocess
import sys
import sysconfig

import pytest


def run(script, folder, **variables):
    environment = {**os.environ, **{name: str(value) for name, value in variables.items()}}
    done = subprocess.run(
        ["timeout", "300", "bash", "-euc", script],
        cwd=folder,
        env=environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="session")
def shell():
    return run


@pytest.fixture(scope="session")
def prefix(motzkin, tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    run('cmake --install "$BUILD" --prefix "$PWD"', folder, BUILD=motzkin.build)
    return folder


@pytest.fixture(scope="session")
def environment(root, tmp_path_factory):
    """A virtual environment with a wheel built from the last commit, by its git URL."""
    folder = tmp_path_factory.mktemp("wheel")
    script = """
        "$PYTHON" -m venv venv
        echo "$PACKAGES" > "$(echo venv/lib/*/site-packages)/tests.pth"
        venv/bin/pip wheel --quiet --no-deps "git+file://$ROOT"
        venv/bin/pip install --quiet motzkin-*.whl
    """
    packages = sysconfig.get_path("purelib")
    settings = {"MOTZKIN_CUDA": "OFF", "CMAKE_ARGS": "-DMOTZKIN_AVX512=OFF", "PACKAGES": packages}
    run(script, folder, PYTHON=sys.executable, ROOT=root, **settings)
    return folder / "venv"
