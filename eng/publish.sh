#!/usr/bin/env bash
# Compiles the command and the C library ahead of time for one instruction set, into artifacts/publish/<instruction set>.
# On Linux x86-64, an Arm set is cross-compiled.
set -euo pipefail
cd "$(dirname "$0")/.."
instructions=$1
runtime=$(dotnet msbuild src/Tomolet -getProperty:NETCoreSdkPortableRuntimeIdentifier)
prefix=artifacts/publish/$instructions
library=so
[[ $runtime == osx-* ]] && library=dylib
# The ordinary build runs the analyzers, and the native compiler gives its own warnings.
settings=(-p:RunAnalyzers=false -p:PublishAot=true -p:IlcInstructionSet="$instructions")
if [[ $runtime == linux-x64 && $instructions == armv* ]]; then
    runtime=linux-arm64
    settings+=(-p:ObjCopyName=aarch64-linux-gnu-objcopy)
fi

compile() {
    dotnet publish "$1" --configuration Release --runtime "$runtime" --verbosity quiet \
        "${settings[@]}" --artifacts-path artifacts/aot --output "$prefix/staged"
}

rm -rf "$prefix"
mkdir -p "$prefix"/{bin,include,lib/pkgconfig}
compile src/Tomolet.Cli
compile native/Tomolet.Native
mv "$prefix/staged/Tomolet.Cli" "$prefix/bin/tomolet"
mv "$prefix/staged/Tomolet.Native.$library" "$prefix/lib/libtomolet.$library"
rm -r "$prefix/staged"
cp native/include/tomolet.h "$prefix/include"
cp LICENSE NOTICES.md "$prefix"
sed "s/@VERSION@/$(dotnet msbuild src/Tomolet -getProperty:Version)/" native/tomolet.pc >"$prefix/lib/pkgconfig/tomolet.pc"
echo "Published $prefix/bin/tomolet and $prefix/lib/libtomolet.$library"
