#!/bin/busybox sh
# shellcheck shell=dash
# Process 1 of the virtual machine that test-cgroup-v2 boots.
set -eu

if [ -d /modules ]; then
    /bin/busybox --install -s /bin
    for module in /modules/*; do insmod "$module"; done
    mount -t 9p -o trans=virtio,version=9p2000.L,ro,cache=loose,msize=512000 host /host
    read -r checkout </settings
    mount -t tmpfs tmpfs /host/run
    cp /init /settings /bin/busybox /host/run/
    # The checkout moves onto folders that anyone may enter, as it may lie beneath /root or /tmp.
    mkdir /host/run/checkout
    mount --bind "/host$checkout" /host/run/checkout
    mount -t tmpfs tmpfs /host/tmp
    mount -t tmpfs tmpfs "/host/$(echo "$checkout" | cut -d/ -f2)"
    mkdir -p "/host$checkout"
    mount --bind /host/run/checkout "/host$checkout"
    mount -t proc proc /host/proc
    mount -t sysfs sysfs /host/sys
    mount -t devtmpfs devtmpfs /host/dev
    mkdir /host/dev/shm
    mount -t tmpfs tmpfs /host/dev/shm
    mount -t cgroup2 cgroup2 /host/sys/fs/cgroup
    exec switch_root /host /run/busybox sh /run/init
fi

{ read -r checkout && read -r filter; } </run/settings
export PATH=/usr/bin:/bin EXPECTED_MECHANISM='cgroup v2'
tests="$checkout/build/grader/tests"
cd /sys/fs/cgroup
echo +memory >cgroup.subtree_control
outcome='all passed'
# An emulated processor needs longer than any real one.
echo '{c: {compile_time: 300s}, cpp: {compile_time: 300s}}' >/tmp/languages.yaml
export GRADER_LANGUAGES=/tmp/languages.yaml EMULATED_HOST=1
# As apport and systemd-coredump set it. No crash in a sandbox may get there.
echo '|/run/busybox touch /tmp/dumped' >/proc/sys/kernel/core_pattern

echo "cgroup v2 as root, Linux $(uname -r)"
GRADER_TEST_CACHE=/tmp/root "$tests/hosts_tests" --gtest_filter="$filter" || outcome=FAILED

echo "cgroup v2 delegated to a user"
# As systemd's Delegate= with DelegateSubgroup= leaves it.
mkdir -p delegated/main
chown -R 1000:1000 delegated
echo $$ >delegated/main/cgroup.procs
GRADER_TEST_CACHE=/tmp/user GRADER_CGROUP=/sys/fs/cgroup/delegated \
    "$tests/as-host" user=1000 -- "$tests/hosts_tests" --gtest_filter="$filter" || outcome=FAILED

[ -z "$(find . -name 'grader-*')" ] || outcome='FAILED: cgroups were left'
[ ! -e /tmp/dumped ] || outcome='FAILED: a crash was dumped'
echo "cgroup v2: $outcome"
/run/busybox poweroff -f
