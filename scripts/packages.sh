#!/usr/bin/env bash
# Usage: packages.sh [--name-only] GROUP...
#
# Sees to it that the packages of each group are there. On Debian and its kin it installs the
# missing ones and says so. Elsewhere, or with --name-only, it names them.
set -euo pipefail

packages_of() {
    case $1 in
    build)
        echo gcc libc6-dev libtiff-dev libpng-dev libzip-dev libexpat1-dev libinih-dev \
            libdeflate-dev libfftw3-dev
        ;;
    check)
        echo bats jq libtiff-tools unzip python3 python3-numpy python3-scipy python3-pil \
            python3-tifffile
        ;;
    peers) echo prusa-slicer ffmpeg calculix-ccx admesh chromium parallel git ;;
    bench) echo prusa-slicer calculix-ccx python3-venv time ;;
    slurm) echo slurmctld slurmd slurm-client munge ;;
    debootstrap) echo debootstrap ;;
    deb) echo build-essential debhelper ;;
    fuzz) echo clang libclang-rt-dev libomp-dev ;;
    lint) echo clang-format clang-tidy libomp-dev shellcheck mandoc python3-venv ;;
    *) echo "packages.sh: no such group: $1" >&2 && return 2 ;;
    esac
}

has_commands() {
    for name; do
        command -v "$name" >/dev/null || return 1
    done
}

# Whether a group works, whatever put it there.
is_usable() {
    case $1 in
    build)
        # shellcheck disable=SC2086 # CC and CPPFLAGS are lists of words
        printf '#include <%s.h>\n' tiffio png zip expat ini libdeflate fftw3 omp |
            ${CC:-cc} ${CPPFLAGS:-} -fopenmp -E - >/dev/null 2>&1
        ;;
    check)
        has_commands bats jq tiffinfo unzip &&
            "${PYTHON:-/usr/bin/python3}" -c 'import numpy, scipy, PIL, tifffile' 2>/dev/null
        ;;
    peers | bench) has_commands prusa-slicer ;;
    slurm) has_commands slurmctld slurmd sbatch munged ;;
    debootstrap) has_commands debootstrap ;;
    deb) has_commands dh dpkg-buildpackage ;;
    fuzz) has_commands clang ;;
    lint) has_commands clang-format clang-tidy shellcheck mandoc ;;
    esac
}

is_installed() {
    [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$1" 2>/dev/null) == installed ]]
}

install_packages() {
    local as_root=()
    if ((EUID != 0)); then
        if ! has_commands sudo; then
            echo "Packages are missing. As root, run: apt-get install $*" >&2
            exit 1
        fi
        as_root=(sudo)
    fi
    echo "Installing the missing Debian packages: $*"
    "${as_root[@]}" apt-get update -qq || echo "Trying with the package lists at hand." >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

may_install=true
if [[ ${1:-} == --name-only ]]; then
    may_install=false
    shift
fi
has_commands apt-get dpkg-query || may_install=false

missing=()
for group; do
    packages=$(packages_of "$group")
    if $may_install; then
        for package in $packages; do
            is_installed "$package" || missing+=("$package")
        done
    elif ! is_usable "$group"; then
        echo "Something is missing. Install these, or what your system calls them: $packages" >&2
        echo "On Debian, 'make demo' and 'make check' install what they need." >&2
        exit 1
    fi
done
if ((${#missing[@]} > 0)); then
    install_packages "${missing[@]}"
fi

peers=$(dirname "$0")/../build/peers
if $may_install && [[ " $* " == *" peers "* && ! -x $peers/bin/rs274 ]] && ! has_commands rs274; then
    echo "Unpacking LinuxCNC's rs274 into build/peers"
    "$(dirname "$0")/unpack-rs274.sh" "$peers" || echo "That failed, so its test will skip." >&2
fi
