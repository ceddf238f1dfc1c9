# shellcheck shell=bash
# Sourced by the scripts beside it: installs what is missing, and builds.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# shellcheck disable=SC2034 # for the scripts that source this one
build_packages=(build-essential cmake ninja-build pkg-config zlib1g-dev libjansson-dev
    librandom123-dev libopenblas-dev liblapacke-dev libglpk-dev libgmp-dev libexpat1-dev
    libarchive-dev libcadical-dev)
# shellcheck disable=SC2034
test_packages=(libcmocka-dev libboost-context-dev glpk-utils libopenmpi-dev openmpi-bin git procps)

# The tests need CUDA code for one GPU only: the one in this machine, if there is one.
test_settings=(-DMOTZKIN_TESTS=ON -DMOTZKIN_WERROR=ON)
nvidia-smi -L &>/dev/null || test_settings+=(-DCMAKE_CUDA_ARCHITECTURES=80-real)

# For a build that only runs here, kernels that this processor lacks are not worth their time.
local_kernels=-DMOTZKIN_AVX512=ON
# shellcheck disable=SC2034
[[ ! -r /proc/cpuinfo ]] || grep --quiet avx512f /proc/cpuinfo || local_kernels=-DMOTZKIN_AVX512=OFF

say() {
    echo "motzkin: $*" >&2
}

# Motzkin builds without these, and not every system has them: Ubuntu 22.04 has no CaDiCaL.
optional_packages=(libcadical-dev)

is_obtainable() {
    [[ " ${optional_packages[*]} " != *" $1 "* ]] || apt-cache show "$1" &>/dev/null
}

# need_packages NAME...: installs those of the Debian packages that are missing.
need_packages() {
    if ! command -v dpkg-query >/dev/null; then
        say "this is not Debian or Ubuntu; assuming that the equivalents of these are installed: $*"
        return
    fi
    local package missing=() obtainable=() as_root=()
    for package; do
        [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    if [[ ${missing[*]} == "${optional_packages[*]}" ]] && ! is_obtainable "${missing[0]}"; then
        return 0
    fi
    say "installing the missing packages: ${missing[*]}"
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            say "that takes root; have someone run: apt-get install ${missing[*]}"
            exit 1
        fi
        as_root=(sudo)
    fi
    # Checks that run side by side take turns here.
    flock "$root/tools/common.sh" "${as_root[@]}" apt-get update -qq </dev/null >&2
    for package in "${missing[@]}"; do
        if is_obtainable "$package"; then
            obtainable+=("$package")
        else
            say "this system has no $package; going on without it"
        fi
    done
    flock "$root/tools/common.sh" "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq --yes --no-install-recommends "${obtainable[@]}" </dev/null >/dev/null
}

# need_python_tools: puts the tools of tools/requirements.txt on the PATH.
need_python_tools() {
    local venv=$root/build/venv
    if ! cmp --silent "$root/tools/requirements.txt" "$venv/requirements.txt"; then
        need_packages python3-venv
        say "installing the Python tools into build/venv"
        python3 -m venv "$venv"
        "$venv/bin/pip" install --quiet --disable-pip-version-check -r "$root/tools/requirements.txt"
        cp "$root/tools/requirements.txt" "$venv"
    fi
    PATH=$venv/bin:$PATH
}

# What a build depends on beside the sources: its options, the GPUs, CUDA and MPI.
describe_machine() {
    echo "$*"
    nvidia-smi --query-gpu=compute_cap --format=csv,noheader 2>/dev/null | sort -u || true
    local tool
    for tool in nvcc /usr/local/cuda/bin/nvcc mpicc; do
        realpath "$(command -v "$tool")" 2>/dev/null || true
    done
}

# Shows Ninja's count of steps: in place on a terminal, and otherwise at each quarter.
show_progress() {
    local line shown=0
    while IFS= read -r line; do
        echo "$line"
        [[ $line =~ ^\[([0-9]+)/([0-9]+)\] && ${BASH_REMATCH[2]} -gt 10 ]] || continue
        local percent=$((100 * BASH_REMATCH[1] / BASH_REMATCH[2]))
        if [[ -t 2 ]]; then
            printf '\rmotzkin: building, %d%%' "$percent" >&2
            shown=1
        elif ((percent >= shown + 25)); then
            say "building, $((shown = percent))%"
        fi
    done
    [[ ! -t 2 ]] || ((!shown)) || printf '\r\033[K' >&2
}

# build NAME [CMAKE OPTION...]: brings build/NAME up to date, and is silent if it is.
build() {
    local folder=$root/build/$1 machine
    shift
    machine=$(describe_machine "$@")
    if [[ ! -e $folder/build.ninja || $machine != "$(cat "$folder/machine.txt" 2>/dev/null)" ]]; then
        say "setting up ${folder#"$root/"}"
        rm -f "$folder/CMakeCache.txt"
        cmake -S "$root" -B "$folder" -G Ninja --log-level=NOTICE "$@" </dev/null | sed '/^-- /d' >&2
        echo "$machine" >"$folder/machine.txt"
    fi
    if ! NINJA_STATUS='[%f/%t] ' ninja -C "$folder" </dev/null 2>&1 | show_progress >"$folder/build.log"; then
        cat "$folder/build.log" >&2
        exit 1
    fi
}
