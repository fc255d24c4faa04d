# shellcheck shell=sh disable=SC2034
# Shared by the script tests, each of which takes the build directory as its argument.
set -eu
root=$(cd "$(dirname "$0")/../.." && pwd)
build=$(cd "$1" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# With Mesa's drivers hidden, nothing can pass on them by accident.
unset DISPLAY WAYLAND_DISPLAY LD_LIBRARY_PATH
export LC_ALL=C LIBGL_DRIVERS_PATH=/nonexistent __EGL_VENDOR_LIBRARY_FILENAMES=/nonexistent

fail() {
    echo "FAIL: $*" >&2
    exit 1
}

# expect STATUS PATTERN COMMAND...: the command ends with that status, and its output matches.
expect() {
    wanted=$1 pattern=$2 status=0
    shift 2
    "$@" >output 2>&1 || status=$?
    echo >>output
    [ "$status" = "$wanted" ] && grep -Eq -- "$pattern" output && return
    cat output >&2
    fail "$* ended with $status; expected $wanted and /$pattern/"
}

# build_client NAME CMAKE_ARGUMENTS...: builds and runs the CMake clients, which check their own pixels.
build_client() {
    name=$1
    shift
    expect 0 '' cmake -S "$root/tests-c/cmake-client" -B "$name" "$@"
    expect 0 '' cmake --build "$name"
    expect 0 '^ferrogl' "$name/client"
    expect 0 '^ferrogl' "$name/es_client"
}

# expect_gears LAUNCHER: it captures glxgears, whose picture is far larger than a blank one.
expect_gears() {
    expect 0 '' "$1" run --capture gears.png --frames 5 -- glxgears
    [ "$(wc -c <gears.png)" -gt 4000 ] || fail "glxgears drew nothing"
}
