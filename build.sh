#!/usr/bin/env bash
# Builds, tries, tests, lints and ships Tomolet. It needs the .NET 10 SDK, and installs the rest.
set -euo pipefail
cd "$(dirname "$0")"
export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1
python=${TOMOLET_PYTHON:-/usr/bin/python3}

usage() {
    cat <<'TEXT'
usage: ./build.sh [COMMAND]
  build             build the command as artifacts/tomolet (the default)
  demo              build, then run `tomolet demo` with any further arguments
  test              run every test, then the kernel tests again at the other vector widths
  lint              check formatting, style and types, in C#, C, Python and the shell scripts
  publish [SET...]  compile the command and the C library into artifacts/publish (default: x86-64-v3 and x86-64-v4)
  pack              make the NuGet packages and the .NET tool in artifacts/packages
  wheel             make the Python wheel in artifacts/packages, for every instruction set of this platform
  test-shipped      publish and pack, then test the binary, the C library, the wheel and the packages as a user gets them
  test-released     publish, then check that the API, the C ABI and the flags of every release still hold
  test-platforms [arm64|windows|clusters]...
                    on Debian for x86-64, run under QEMU, under Wine, and under Slurm and MPICH (default: all)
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

install_debian() {
    [[ $(dpkg-query --show --showformat '${db:Status-Status}\n' "$@" 2>&1 | sort -u) == installed ]] ||
        install_as_root "what the check needs" "$(apt_command "$@")"
}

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

# The tests check our files and figures against these packages, and mypy reads their types.
install_python_peers() {
    local modules='h5py, mrcfile, numpy, PIL, pydicom, scipy, skimage, tifffile'
    if "$python" -c "import $modules" 2>/dev/null; then
        return
    elif has apt-get; then
        install_as_root "the Python packages that the tests use" \
            "$(apt_command python3-{h5py,mrcfile,numpy,pil,pydicom,scipy,skimage,tifffile})"
    else
        echo "Set TOMOLET_PYTHON to a Python that can import $modules." >&2
        return 1
    fi
}

# h5py writes LZ4 and Blosc through these plugins.
install_hdf5_plugins() {
    local check='import sys; from h5py.h5z import filter_avail; sys.exit(not (filter_avail(32001) and filter_avail(32004)))'
    "$python" -c "$check" 2>/dev/null ||
        { has apt-get && install_as_root "HDF5's filter plugins" "$(apt_command hdf5-filter-plugin{,-blosc-serial})"; }
}

# The tests of --distribute run under a real launcher.
install_mpi() {
    has mpirun || { has apt-get && install_as_root "Open MPI" "$(apt_command openmpi-bin)"; }
}

# Teem defines NRRD, and dciodvfy checks DICOM files against the standard.
install_format_tools() {
    { has teem-unu && has dciodvfy; } ||
        { has apt-get && install_as_root "the NRRD and DICOM tools" "$(apt_command teem-apps dicom3tools)"; }
}

install_linters() {
    if has shellcheck && has cppcheck && has flake8 && has mypy; then
        return
    elif has apt-get; then
        install_as_root "the linters" "$(apt_command shellcheck cppcheck flake8 mypy)"
    else
        echo "Install ShellCheck, Cppcheck, Flake8 and mypy with your package manager." >&2
        return 1
    fi
}

require_dotnet() {
    has dotnet || { echo "Install the .NET 10 SDK first: https://dotnet.microsoft.com/download" >&2; exit 1; }
}

prepare() {
    require_dotnet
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
    install_hdf5_plugins || echo "The tests that need HDF5's filter plugins will be skipped." >&2
    install_format_tools || echo "The tests that need Teem or dicom3tools will be skipped." >&2
    install_mpi || echo "The test that needs Open MPI will be skipped." >&2
    dotnet build Simd.sln --configuration Release --verbosity quiet
    dotnet test Simd.sln --configuration Release --no-build
    local own
    own=$(dotnet artifacts/bin/Tomolet.Cli/release/Tomolet.Cli.dll info --json)
    for bits in 128 256 512; do
        [[ $own != *"\"vectorBits\": $bits"* ]] || continue
        echo "Kernel tests with vectors of $bits bits"
        TOMOLET_VECTOR_BITS=$bits dotnet test tests/Tomolet.Tests --configuration Release --no-build --filter Category=Kernel
    done
}

lint() {
    require_dotnet
    install_linters
    install_python_peers
    shellcheck build.sh .ci/run eng/*.sh
    cppcheck --quiet --enable=warning,portability,performance --error-exitcode=1 -I native/include native/examples native/tests
    flake8 bench eng native tests
    mypy --python-executable "$python" bench eng native
    dotnet format Simd.sln --verify-no-changes
}

# NativeAOT links with clang. The rest is for building C programs against the library, and for looking into packages.
install_toolchain() {
    if has clang && has cc && has c++ && has pkg-config && has unzip && has git; then
        return
    elif has apt-get; then
        install_as_root "the native toolchain" "$(apt_command clang g++ git pkg-config unzip zlib1g-dev)"
    elif ! has clang; then
        echo "Install clang and zlib's development files first: https://aka.ms/nativeaot-prerequisites" >&2
        return 1
    fi
}

publish() {
    require_dotnet
    install_toolchain
    if [[ $# -eq 0 ]]; then
        if [[ $(uname -m) == x86_64 ]]; then set -- x86-64-v3 x86-64-v4; else set -- armv8-a; fi
    fi
    for instructions; do
        if [[ $instructions == armv* && $(uname -m) == x86_64 ]] && has apt-get; then
            install_debian gcc-aarch64-linux-gnu libc6-dev-arm64-cross
        fi
        eng/publish.sh "$instructions"
    done
}

pack() {
    require_dotnet
    rm -f artifacts/packages/*nupkg
    for project in src/*/; do
        dotnet pack "$project" --configuration Release --verbosity quiet --output artifacts/packages
    done
    echo "Packed:" artifacts/packages/*.nupkg
}

wheel() {
    require_dotnet
    install_toolchain
    has python3 || { has apt-get && install_as_root Python "$(apt_command python3)"; }
    rm -f artifacts/packages/tomolet-*.whl
    python3 native/python/build_wheel.py artifacts/packages
}

# The wheel is tested in a virtual environment, which Debian packages apart.
install_venv() {
    "$python" -c 'import ensurepip' 2>/dev/null ||
        install_as_root "Python's venv" "$(apt_command python3-venv)"
}

# Parts of .NET load OpenSSL or ICU on first use, and abort where it is missing.
check_standalone() {
    local folder
    folder=$(mktemp -d)
    "$1" simulate docs/demo.png -o "$folder/scan.npy" --angles 0:180:10
    LD_DEBUG=files "$1" reconstruct "$folder/scan.npy" --angles 0:180:10 --size 32 --fft managed \
        -o "$folder/slices/" --report "$folder/report.html" 2>"$folder/loaded"
    LD_DEBUG=files "$1" reconstruct "$folder/scan.npy" --angles 0:180:10 --size 32 --fft managed \
        -o "$folder/slice.dcm" 2>>"$folder/loaded"
    ! grep "dynamically loaded" "$folder/loaded" || { echo "The binary loads a library that may be missing." >&2; exit 1; }
    rm -r "$folder"
}

# The instruction set and the vector bits of the widest binary that this processor can run.
widest_target() {
    if [[ $(uname -m) != x86_64 ]]; then
        echo armv8-a 128
    elif grep -qsw avx512vl /proc/cpuinfo; then
        echo x86-64-v4 512
    else
        echo x86-64-v3 256
    fi
}

test_shipped() {
    prepare
    install_python_peers
    dotnet build tests/Tomolet.Cli.Tests --configuration Release --verbosity quiet

    local instructions bits binary clone
    read -r instructions bits < <(widest_target)
    publish "$instructions"
    binary=$PWD/artifacts/publish/$instructions/bin/tomolet
    env -i "$binary" info --json | grep "\"vectorBits\": $bits" || { echo "The binary does not use $bits bits." >&2; exit 1; }
    TOMOLET_BINARY=$binary dotnet test tests/Tomolet.Cli.Tests --configuration Release --no-build --filter Category=Binary
    check_standalone "$binary"
    eng/check-native.sh "artifacts/publish/$instructions"
    install_venv
    eng/check-python.sh "artifacts/publish/$instructions"

    pack
    eng/check-packages.sh artifacts/packages
    echo "The same from a clone of the last commit"
    clone=$(mktemp -d)
    git clone --quiet "file://$PWD" "$clone"
    RunAnalyzers=false "$clone/build.sh" pack
    "$clone/eng/check-packages.sh" "$clone/artifacts/packages"
    rm -rf "$clone"
}

test_released() {
    local instructions
    read -r instructions _ < <(widest_target)
    publish "$instructions"
    eng/check-released.sh "artifacts/publish/$instructions"
}

test_platforms() {
    [[ $# -gt 0 ]] || set -- clusters windows arm64
    local platform
    for platform; do
        [[ $platform =~ ^(arm64|windows|clusters)$ ]] || { usage >&2; exit 2; }
    done
    { has apt-get && [[ $(uname -m) == x86_64 ]]; } || { echo "These checks need Debian on x86-64." >&2; exit 1; }
    build
    install_python_peers
    for platform; do
        case $platform in
            arm64) install_debian qemu-user; publish armv8-a ;;
            windows) install_debian wine wine64 ;;
            # Where both are installed, mpirun stays Open MPI's.
            clusters) install_debian iproute2 mpich slurm-client slurmctld slurmd ;;
        esac
        "eng/check-$platform.sh"
    done
}

case ${1:-build} in
    build) build ;;
    demo) build; artifacts/tomolet demo "${@:2}" ;;
    test) run_tests ;;
    publish) publish "${@:2}" ;;
    pack) pack ;;
    wheel) wheel ;;
    test-shipped) test_shipped ;;
    test-released) test_released ;;
    test-platforms) test_platforms "${@:2}" ;;
    lint) lint ;;
    -h | --help | help) usage ;;
    *) usage >&2; exit 2 ;;
esac
