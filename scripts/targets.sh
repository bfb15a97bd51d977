# shellcheck shell=bash
# Sourced after packages.sh: runs cargo for another system.

WINDOWS=x86_64-pc-windows-gnu
MACOS=aarch64-apple-darwin
WEB=wasm32-unknown-unknown

# cargo_for TARGET COMMAND [OPTION...]
# Where rustup cannot fetch the target, Debian's compiler builds the standard library for it.
cargo_for() {
  local target=$1 command=$2
  shift 2
  if [[ -d $(rustc --print target-libdir --target "$target") ]] || rustup target add "$target" >&2; then
    cargo "$command" --locked --target "$target" "$@"
  else
    need_packages rustc-web cargo-web rust-web-src rust-web-clippy
    local std=-Zbuild-std
    if [[ $target == "$WEB" ]]; then
      # Debian's linker for it is a link to a package of the same name, such as lld-22.
      need_packages rust-web-llvm
      need_packages "$(readlink /usr/bin/rust-lld)"
      std+='=std,panic_abort'
    fi
    PATH=/usr/bin:$PATH RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 \
      /usr/bin/cargo "$command" "$std" --locked --target "$target" "$@"
  fi
}

# Type-checks and lints for Windows and macOS. Nothing is linked, so no C need be compiled.
check_other_systems() {
  local target
  for target in "$WINDOWS" "$MACOS"; do
    TARGET_CC=$PWD/scripts/no-compiler TARGET_AR=$PWD/scripts/no-compiler \
      cargo_for "$target" clippy --all-targets -- -D warnings
  done
}
