# shellcheck shell=bash
# What the .deb files, the archives and the wheels have in common. Source it from the top of the checkout.

# shellcheck source=packaging/cross.sh
source packaging/cross.sh
umask 022

# shellcheck disable=SC2034 # The scripts that source this one use it.
VERSION=$(sed -n 's/^version = "\(.*\)"$/\1/p' Cargo.toml)
# Dated by the last commit, so that the same source gives the same package.
SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct 2>/dev/null || date +%s)}
export SOURCE_DATE_EPOCH

# choose_architectures ARGUMENT...: sets ARCHITECTURES to those that are named, or else to all.
choose_architectures() {
    local arch
    [ $# -gt 0 ] || set -- amd64 arm64 armhf
    ARCHITECTURES=("$@")
    for arch in "${ARCHITECTURES[@]}"; do
        if [ -z "$arch" ] || [ -z "${RUST_TARGET[$arch]-}" ]; then
            echo "usage: $0 [amd64] [arm64] [armhf]" >&2
            exit 2
        fi
    done
}

# add_generated FOLDER: man pages and completions. A build for this machine writes them, as an ARM one would not run.
add_generated() {
    local share=$1 shell file
    mkdir -p "$share"/{man/man1,bash-completion/completions,zsh/vendor-completions,fish/vendor_completions.d}
    cargo run --quiet --locked --example manpages -- "$share/man/man1"
    gzip -9n "$share"/man/man1/*.1
    while read -r shell file; do
        cargo run --quiet --locked --bin lcdctl -- completions "$shell" >"$share/$file"
    done <<END
bash bash-completion/completions/lcdctl
zsh zsh/vendor-completions/_lcdctl
fish fish/vendor_completions.d/lcdctl.fish
END
}

# add_python FOLDER: the Python package.
add_python() {
    local file
    while read -r file; do
        install -D -m 644 "python/$file" "$1/$file"
    done < <(cd python && find lcdctl -name '*.py' -o -name py.typed)
}

# add_third_party FOLDER ARCH static|dynamic: the licences of the crates and libraries that are inside the binary.
add_third_party() {
    local folder=$1 arch=$2 linking=$3 glibc
    mkdir -p "$folder"
    packaging/crate-licences "${RUST_TARGET[$arch]}" >"$folder/crates"
    cp "$(rust_folder)/usr/share/doc/libstd-rust-dev/copyright" "$folder/rust"
    if [ "$linking" = static ]; then
        glibc=$(cached glibc unpack bookworm "$HOST_ARCH" libc6)
        cp "$glibc/usr/share/doc/libc6/copyright" "$folder/glibc"
    fi
}
