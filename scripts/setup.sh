# shellcheck shell=bash
# What the other scripts share: installing Debian's packages, and building. Source it.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# shellcheck disable=SC2034 # for the scripts that source this one
build_packages=(gcc libc6-dev make cmake pkg-config libgsl-dev libnetcdf-dev libyaml-dev
    libopenmpi-dev openmpi-bin)
# shellcheck disable=SC2034
plot_packages=(python3 python3-numpy python3-xarray python3-netcdf4 python3-matplotlib)
# shellcheck disable=SC2034
fuzz_packages=(clang libclang-rt-dev libomp-dev)

# install_missing PACKAGE...: installs those that are absent, through sudo unless run as root.
# Without apt it does nothing, and CMake names whatever is lacking.
install_missing() {
    command -v apt-get >/dev/null && command -v dpkg-query >/dev/null || return 0
    local package missing=() as_root=()
    for package in "$@"; do
        dpkg-query -W -f='${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "As root, run: apt-get install ${missing[*]}" >&2
            return 1
        fi
        as_root=(sudo)
    fi
    echo "Installing ${missing[*]}" >&2
    local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq)
    quietly "${apt[@]}" update
    quietly "${apt[@]}" install -y --no-install-recommends "${missing[@]}"
}

# quietly COMMAND...: shows the command's output only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1) && return 0
    echo "$output" >&2
    return 1
}

# build FOLDER TARGET [CMAKE_OPTION...]: FOLDER is relative to the project's root.
build() {
    local folder=$1 target=$2
    shift 2
    [[ -d $root/$folder ]] || echo "Building in $folder/" >&2
    quietly cmake -S "$root" -B "$root/$folder" "$@"
    quietly cmake --build "$root/$folder" --parallel "$(nproc)" --target "$target"
}

# run_python PACKAGE [ARGUMENT...]: runs a package of validation/. Debian's Python packages belong
# to its own interpreter, which may not be the first on PATH.
run_python() {
    local python=python3
    [[ -x /usr/bin/python3 ]] && python=/usr/bin/python3
    PYTHONPATH=$root/scripts:$root/validation OPENBLAS_NUM_THREADS=1 \
        "${TLINE_PYTHON:-$python}" -B -m "$@"
}
