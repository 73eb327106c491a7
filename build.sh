#!/usr/bin/env bash
# Builds, tries, tests and lints Tomolet. It needs the .NET 10 SDK, and installs the rest.
set -euo pipefail
cd "$(dirname "$0")"
export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1

usage() {
    cat <<'TEXT'
usage: ./build.sh [COMMAND]
  build   build the command as artifacts/tomolet (the default)
  demo    build, then run `tomolet demo` with any further arguments
  test    run every test, then the kernel tests again at each vector width
  lint    check formatting and code style
TEXT
}

has() { command -v "$1" >/dev/null; }

# Runs a shell command that needs root, saying so first. Without the rights, prints it and fails.
install_as_root() {
    local what=$1 command=$2
    if [[ $EUID -eq 0 ]]; then
        echo "Installing $what: $command" >&2
        sh -c "$command" >&2
    elif has sudo && sudo -n true 2>/dev/null; then
        echo "Installing $what with sudo: $command" >&2
        sudo sh -c "$command" >&2
    else
        echo "To install $what, run: sudo sh -c '$command'" >&2
        return 1
    fi
}

apt_command() { echo "apt-get update -qq; DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends $*"; }

has_fftw() {
    [[ $(PATH=$PATH:/sbin:/usr/sbin ldconfig -p 2>/dev/null) == *libfftw3f.so.3* ]] ||
        [[ -e /usr/lib/libfftw3f.so.3 || -e /opt/homebrew/lib/libfftw3f.3.dylib || -e /usr/local/lib/libfftw3f.3.dylib ]]
}

install_fftw() {
    if has_fftw; then
        return
    elif has apt-get; then
        install_as_root FFTW "$(apt_command libfftw3-single3)"
    elif has dnf; then
        install_as_root FFTW "dnf install -y fftw-libs-single"
    elif has pacman; then
        install_as_root FFTW "pacman -S --noconfirm fftw"
    elif has apk; then
        install_as_root FFTW "apk add fftw-single-libs"
    elif has brew; then
        echo "Installing FFTW: brew install fftw" >&2
        brew install fftw >&2
    else
        echo "Install single-precision FFTW 3 (libfftw3f) with your package manager." >&2
        return 1
    fi
}

# The tests check our files and figures against these packages.
install_python_peers() {
    if "${TOMOLET_PYTHON:-/usr/bin/python3}" -c 'import h5py, mrcfile, numpy, PIL, scipy, skimage, tifffile' 2>/dev/null; then
        return
    elif has apt-get; then
        install_as_root "the Python packages that the tests use" \
            "$(apt_command python3-{h5py,mrcfile,numpy,pil,scipy,skimage,tifffile})"
    else
        echo "Set TOMOLET_PYTHON to a Python that has h5py, mrcfile, NumPy, Pillow, SciPy, scikit-image and tifffile." >&2
        return 1
    fi
}

# The tests of --distribute run under a real launcher.
install_mpi() {
    has mpirun || { has apt-get && install_as_root "Open MPI" "$(apt_command openmpi-bin)"; }
}

prepare() {
    has dotnet || { echo "Install the .NET 10 SDK first: https://dotnet.microsoft.com/download" >&2; exit 1; }
    install_fftw || echo "Going on without FFTW." >&2
}

build() {
    prepare
    dotnet build src/Tomolet.Cli --configuration Release --verbosity quiet
    # A launcher, since the assembly cannot share the library's name. It still works when linked into PATH.
    cat >artifacts/tomolet <<'SCRIPT'
#!/bin/sh
exec dotnet "$(dirname "$(readlink -f "$0")")/bin/Tomolet.Cli/release/Tomolet.Cli.dll" "$@"
SCRIPT
    chmod +x artifacts/tomolet
    echo "Built artifacts/tomolet. To call it as tomolet: export PATH=\"$PWD/artifacts:\$PATH\""
}

run_tests() {
    prepare
    install_python_peers || echo "The tests that need Python will be skipped." >&2
    install_mpi || echo "The test that needs Open MPI will be skipped." >&2
    dotnet build Simd.sln --configuration Release --verbosity quiet
    dotnet test Simd.sln --configuration Release --no-build
    for bits in 128 256 512; do
        echo "Kernel tests with vectors of up to $bits bits"
        TOMOLET_VECTOR_BITS=$bits dotnet test tests/Tomolet.Tests --configuration Release --no-build --filter Category=Kernel
    done
}

case ${1:-build} in
    build) build ;;
    demo) build; artifacts/tomolet demo "${@:2}" ;;
    test) run_tests ;;
    lint) dotnet format Simd.sln --verify-no-changes ;;
    -h | --help | help) usage ;;
    *) usage >&2; exit 2 ;;
esac
