#!/usr/bin/env bats
# Every tool under every fault: the old output stays whole, and nothing else is left.

load support/common

setup_file() {
    mkdir "$BATS_FILE_TMPDIR/inputs"
    cd "$BATS_FILE_TMPDIR/inputs" && SAMPLES=$SAMPLES py -c 'import every_tool; every_tool.make_inputs()'
}

# The script runs for each use, with an old output in place. `before` is all that is there then.
each_use() {
    cp -r "$BATS_FILE_TMPDIR"/inputs/* .
    mkdir scratch
    TMPDIR=$PWD/scratch py -c "
import os, shutil, signal, subprocess, sys, time
from every_tool import *
def fails_cleanly(result, cause):
    lines = [line for line in result.stderr.decode().splitlines() if ': warning: ' not in line]
    assert result.returncode in (1, 2) and len(lines) == 1 and cause in lines[0], (result.returncode, lines)
    assert files() == before, set(files()) ^ set(before)
for command, output in uses():
    print(*command, flush=True)
    subprocess.run(['rm', '-rf', 'out'])
    whole = [*command, '-o', output]
    assert run(whole).returncode == 0, run(whole).stderr
    before = files()
$(sed 's/^/    /')" | tail -n 1
}

need_plain_build() {
    ! grep -q __asan_init "$BUILD/bin/sdf" || skip "the sanitizer must be the first library"
}

@test "one thread and four write the same bytes" {
    each_use <<'EOF'
for threads in "1", "4":
    assert run([*whole, "--threads", threads]).returncode == 0 and files() == before
EOF
}

@test "a full disk, at the start or at the very end" {
    need_plain_build
    each_use <<'EOF'
size = sum(len(data) for name, data in before.items() if name.startswith("out") and data)
for room in 0, size - 1:
    fails_cleanly(run(whole, disk=room), "No space left")
fails_cleanly(run(whole, disk=2 * size - 1, no_tmpfile=1), "No space left")
EOF
}

@test "no memory, wherever it runs out" {
    need_plain_build
    each_use <<'EOF'
failures = 0
for allocation in os.environ.get("ALLOCATIONS", "2 5 9 14 23 37 60 150").split():
    result = run([*whole, "--threads", "1"], allocation=allocation)
    failures += result.returncode != 0
    if result.returncode != 0:
        fails_cleanly(result, "memory")
    elif b"memory" in result.stderr:
        assert run(whole).returncode == 0
    assert files() == before, allocation
assert failures > 0
EOF
}

@test "Ctrl-C, a kill and a dead earlier stage, with half of the input read" {
    each_use <<'EOF'
source = [word for word in command if os.path.isfile(word)][-1 if command[1] == "xor" else 0] if command[1] != "slices" else None
if source and command[0] != "stackreport":
    piped = whole.copy()
    piped[piped.index(source) + (command[1] == "xor" or command[0] == "stackcmp")] = "-"
    for stop in signal.SIGINT, signal.SIGKILL, None:
        stage = subprocess.Popen(piped, stdin=subprocess.PIPE, stderr=subprocess.PIPE,
                                 preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        stage.stdin.write(before[source][: len(before[source]) // 2 + 1])
        stage.stdin.flush()
        time.sleep(0.03)
        if stop:
            stage.send_signal(stop)
            stage.wait()
        stage.communicate()
        assert stage.returncode == (-stop if stop else 1) and files() == before, (stop, stage.returncode)
EOF
}

@test "Ctrl-C within the commit, and a file system with no nameless files, give the whole result" {
    need_plain_build
    each_use <<'EOF'
assert run(whole, interrupt=1, no_tmpfile=1).returncode == 0 and files() == before
EOF
}

@test "a closed pipe ends the tool, and not with success" {
    each_use <<'EOF'
for is_ignored in (False, True) if output == "out" else ():
    reader, writer = os.pipe()
    os.close(reader)
    result = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, restore_signals=not is_ignored)
    os.close(writer)
    if is_ignored:
        fails_cleanly(result, "Broken pipe")
    assert result.returncode in (1, -signal.SIGPIPE) and files() == before
EOF
}

@test "an output that is any of the inputs" {
    each_use <<'EOF'
for name in filter(os.path.isfile, command if command[0] != "stackcat" else ()):
    os.symlink(name, "link")
    before = files()
    fails_cleanly(run([*command, "-o", "link"]), "is an input too")
    os.remove("link")
EOF
}

@test "of several outputs, all appear or none, and none is an input or another" {
    need_plain_build
    cp -r "$BATS_FILE_TMPDIR"/inputs/* .
    py <<'EOF'
from every_tool import *
for command, flags in several_outputs():
    paths = {flag: flag.strip("-") + ".out" for flag in flags}
    def attempt(changes, **mishaps):
        return run([*command, *(word for pair in (paths | changes).items() for word in pair)], **mishaps)
    def fails(cause, changes, **mishaps):
        result = attempt(changes, **mishaps)
        assert result.returncode in (1, 2) and cause in result.stderr.decode(), result
        assert files() == before, result
    assert attempt({}).returncode == 0, command
    size = sum(os.path.getsize(path) for path in paths.values())
    for path in paths.values():
        Path(path).write_text("old")
    before = files()
    fails("No space left", {}, disk=size - 1)
    for flag in flags[1:]:
        fails("No space left", {flag: "/dev/full"})
        fails("a place each", {flag: "./o.out"})
        for name in filter(os.path.isfile, command):
            fails("is an input too", {flag: "./" + name})
EOF
}
