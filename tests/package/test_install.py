"""Each way to install, used outside the checkout."""

import re

import pytest


@pytest.fixture
def use(shell, root, prefix, motzkin, tmp_path):
    graph = root / "data/hamming-6-2.clq"
    return lambda script: shell(
        script, tmp_path, PREFIX=prefix, ROOT=root, GRAPH=graph, BUILD=motzkin.build
    )


def test_the_program_its_manual_and_its_completion(use):
    assert "32" in use('"$PREFIX/bin/motzkin" clique "$GRAPH"')
    assert "--time-limit" in use('man --warnings -l "$PREFIX/share/man/man1/motzkin.1" 2>&1')
    offers = use("""
        source "$PREFIX/share/bash-completion/completions/motzkin"
        COMP_WORDS=(motzkin ba) COMP_CWORD=1; _motzkin "$PREFIX/bin/motzkin"; echo "${COMPREPLY[@]}"
        COMP_WORDS=(motzkin batch --res) COMP_CWORD=2; _motzkin "$PREFIX/bin/motzkin"
        echo "${COMPREPLY[@]}"
    """)
    assert offers.split() == ["batch", "--resume"]


def test_the_library_exports_just_its_header(use, root):
    exported = use('nm -D --defined-only -j "$PREFIX"/lib*/libmotzkin.so.0').split()
    header = (root / "include/motzkin.h").read_text()
    assert set(exported) == set(re.findall(r"^(?!typedef)\w.*?\b(mz_\w+)\(", header, re.M))


@pytest.mark.parametrize(
    "build",
    [
        'cmake -S "$ROOT/examples" -B . -DCMAKE_PREFIX_PATH="$PREFIX" && cmake --build .',
        'export PKG_CONFIG_PATH=$(echo "$PREFIX"/lib*/pkgconfig)\n'
        "export LD_LIBRARY_PATH=$(pkg-config --variable=libdir motzkin)\n"
        'cc "$ROOT/examples/clique.c" $(pkg-config --cflags --libs motzkin) -o clique',
    ],
    ids=["find_package", "pkg-config"],
)
def test_a_c_program(use, build):
    assert use(f'{build}\n./clique "$GRAPH"').endswith("clique 32, bound 32\n")


def test_the_debian_package(use):
    output = use("""
        cpack --config "$BUILD/CPackConfig.cmake" -B . >&2
        dpkg-deb --extract motzkin_*.deb unpacked
        unpacked/usr/bin/motzkin clique "$GRAPH" --json
    """)
    assert '"value":32' in output


def test_the_python_package(use, environment):
    assert '"value":32' in use(f'{environment}/bin/motzkin clique "$GRAPH" --json')
    use(f'{environment}/bin/python -m pytest -q -p no:cacheprovider "$ROOT/tests/package/usage.py"')


def test_the_wheel_loads_only_its_own_libraries_and_the_runtimes(use, environment):
    mapped = use(f"""
        xz < "$GRAPH" > graph.xz
        {environment}/bin/python -c 'if 1:
            import numpy
            before = set(open("/proc/self/maps").read().split())
            import motzkin
            assert motzkin.clique_bound("graph.xz", kind="theta").value == 32
            print(*set(open("/proc/self/maps").read().split()) - before)'
    """).split()
    libraries = [path for path in mapped if re.search(r"/lib[^/]*\.so", path)]
    foreign = [path for path in libraries if "/motzkin/lib/" not in path]
    assert any("libopenblas" in path for path in libraries)
    assert [path for path in foreign if not re.search(r"lib(stdc|gcc_s|ffi)", path)] == []


def test_the_examples_of_the_manual(shell, root, environment, tmp_path):
    """Blocks marked `sh` are run, unless they install or need a GPU or a cluster: `text`."""
    (tmp_path / "data").symlink_to(root / "data")
    (tmp_path / "tools").mkdir()
    (tmp_path / "tools/run").symlink_to(environment / "bin/motzkin")
    pages = [root / "README.md", *sorted((root / "docs").glob("*.md"))]
    blocks = [
        block
        for page in pages
        for block in re.findall(r"```(sh|python)\n(.*?)```", page.read_text(), re.S)
    ]
    assert len(blocks) > 5
    for language, code in blocks:
        script = 'python -c "$CODE"' if language == "python" else code
        shell(f"PATH={environment}/bin:$PATH\n{script}", tmp_path, CODE=code)


def test_the_build_follows_the_machine(shell, root, tmp_path):
    """With a stand-in for CMake that records how it is called."""
    calls = shell(
        """
        source "$ROOT/tools/common.sh"
        root=$PWD PATH=$PWD/bin:$PATH
        mkdir -p bin build/release && touch build/release/build.ninja
        cmake() { echo configured >> calls; }
        build release; build release
        printf '#!/bin/sh\\necho 8.6\\n' > bin/nvidia-smi && chmod +x bin/nvidia-smi
        build release; build release
        touch bin/mpicc && chmod +x bin/mpicc && hash -r
        build release
        cat calls
        """,
        tmp_path,
        ROOT=root,
    )
    assert len(calls.split()) == 3
