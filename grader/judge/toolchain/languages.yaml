# The languages that the grader knows. To change or add one, put the keys that differ in
# ~/.config/grader/languages.yaml or /etc/grader/languages.yaml. docs/languages.md explains every key.

c:
  name: C
  extensions: [.c]
  tool: [gcc]
  install: gcc libc6-dev
  stamps: ["{root}/lib*/gcc/*/*/cc1", "{root}/lib/*/libc.a"]
  # GNU ld makes a hash table for each of a static library's members. Starting them small saves a quarter of its time.
  compile: ["{tool}", -std=gnu17, -O2, -pipe, -static, -DONLINE_JUDGE, -idirafter, .,
            &small_tables "-Wl,--hash-size=31", -o, out/main, "{sources}", -lm]
  retry: &retries
    # Other linkers lack the option.
    - {after: --hash-size, remove: [*small_tables]}
    # Lets a global array of more than 2 GiB link, so that it is judged by the memory that it uses.
    - {after: "relocation truncated to fit: R_X86_64", remove: [-static], add: [-mcmodel=medium]}
  run: ["{program}/main"]
  hello: |
    #include <stdio.h>
    int main(void) { puts("hello"); }

cpp:
  name: C++
  extensions: [.cpp, .cc, .cxx, .c++, .C]
  tool: [g++]
  install: g++
  stamps: ["{root}/lib*/gcc/*/*/cc1plus", "{root}/lib/gcc/*/*/libstdc++.a", "{root}/lib/*/libc.a"]
  compile: ["{tool}", -std=gnu++20, -O2, -pipe, -static, -DONLINE_JUDGE, -idirafter, .,
            *small_tables, -o, out/main, "{sources}"]
  retry: *retries
  precompiled_header: bits/stdc++.h
  run: ["{program}/main"]
  hello: |
    #include <cstdio>
    int main() { std::puts("hello"); }

python:
  name: Python (CPython)
  extensions: [.py, .py3]
  tool: [python3]
  install: python3
  resolve: ["{tool}", -c, "import os, sys; print(os.path.realpath(sys.executable))"]
  resolve_depends_on: [$PYENV_VERSION, "{root}/version"]
  compile: ["{tool}", -I, -S, -c, &syntax_check "import sys, traceback\ntry: compile(open(sys.argv[1], 'rb').read(), sys.argv[1], 'exec')\nexcept (SyntaxError, ValueError): traceback.print_exc(0); sys.exit(1)", "{submitted}"]
  keep_sources: true
  run: ["{tool}", -B, "{program}/{main}"]
  environment: [PYTHONHASHSEED=0, OPENBLAS_NUM_THREADS=1]
  min_memory: 16MiB
  crash: ["Traceback (most recent call last)"]
  hello: print("hello")

pypy:
  name: Python (PyPy)
  extensions: [.py, .py3]
  tool: [pypy3]
  install: pypy3
  resolve: ["{tool}", -c, "import os, sys; print(os.path.realpath(sys.executable))"]
  resolve_depends_on: [$PYENV_VERSION, "{root}/version"]
  compile: ["{tool}", -I, -S, -c, *syntax_check, "{submitted}"]
  keep_sources: true
  run: ["{tool}", -B, "{program}/{main}"]
  # PyPy sizes its nursery by the processor's cache, which would make memory differ from host to host.
  environment: [PYTHONHASHSEED=0, PYPY_GC_NURSERY=4MB]
  min_memory: 96MiB
  crash: ["Traceback (most recent call last)"]
  hello: print("hello")

java:
  name: Java
  extensions: [.java]
  tool: [javac]
  install: default-jdk-headless
  reads: ["{root}/conf", "{root}/release", "/etc/java*"]
  stamps: ["{root}/lib/modules"]
  naming: java
  compile: ["{tool}", -J-XX:+UseSerialGC, -J-XX:TieredStopAtLevel=1, -J-XX:-UsePerfData, -J-Xmx1g, -J-Xss64m,
            -encoding, UTF-8, -proc:none, -d, out, "{sources}"]
  run: ["{root}/bin/java", "-Xms{heap_mib}m", "-Xmx{heap_mib}m", "-Xss{stack_mib}m", -XX:+UseSerialGC,
        -XX:NewRatio=7, -XX:ActiveProcessorCount=2, -XX:-UsePerfData, -Dfile.encoding=UTF-8,
        -DONLINE_JUDGE=true, -cp, "{program}", "{entry}"]
  runtime_memory: 44MiB
  min_memory: 64MiB
  out_of_memory: [java.lang.OutOfMemoryError]
  crash: ["Exception in thread"]
  hello: |
    public class Hello { public static void main(String[] arguments) { System.out.println("hello"); } }

rust:
  name: Rust
  extensions: [.rs]
  tool: [rustc]
  install: rustc
  resolve: ["{tool}", --print, sysroot]
  resolve_depends_on: [$RUSTUP_TOOLCHAIN, $RUSTUP_HOME, "{root}/../.rustup/settings.toml"]
  compile: ["{tool}", --edition=2021, -O, -Ccodegen-units=1, -Cstrip=symbols, -o, out/main, "{main}"]
  run: ["{program}/main"]
  crash: ["panicked at"]
  hello: |
    fn main() { println!("hello"); }

go:
  name: Go
  extensions: [.go]
  tool: [go]
  install: golang-go
  reads: ["{root}/pkg", "{root}/src", "{root}/VERSION", "{root}/go.env"]
  compile: ["{tool}", build, -p=2, -o, out/main, "{sources}"]
  compile_environment: ["GOROOT={root}", CGO_ENABLED=0, GO111MODULE=off, GOMAXPROCS=2, GOTOOLCHAIN=local]
  # Go 1.20 and later compile the standard library first.
  compile_time: 60s
  run: ["{program}/main"]
  environment: [GOMAXPROCS=1, "GOMEMLIMIT={heap_mib}MiB"]
  runtime_memory: 8MiB
  min_memory: 16MiB
  out_of_memory: ["runtime: goroutine stack exceeds", "runtime: out of memory"]
  crash: ["[running]:"]
  hello: |
    package main
    import "fmt"
    func main() { fmt.Println("hello") }

pascal:
  name: Pascal
  extensions: [.pas, .pp, .dpr, .lpr]
  tool: [fpc]
  install: fp-compiler
  reads: ["/etc/fpc*.cfg", "{root}/etc/fpc.cfg"]
  compile: ["{tool}", -O2, -XS, -Xs, -v0e, -l-, -dONLINE_JUDGE, -FU., -oout/main, "{main}"]
  run: ["{program}/main"]
  crash: ["Runtime error "]
  hello: |
    begin writeln('hello') end.

javascript:
  name: JavaScript (Node.js)
  extensions: [.js, .cjs]
  tool: [node, nodejs]
  install: nodejs
  compile: ["{tool}", --check, "{submitted}"]
  keep_sources: true
  run: ["{tool}", "--max-old-space-size={heap_mib}", --max-semi-space-size=8, "--stack-size={stack_kib}",
        "{program}/{main}"]
  compile_environment: [OPENSSL_CONF=/dev/null]
  environment: [OPENSSL_CONF=/dev/null]
  runtime_memory: 48MiB
  min_memory: 64MiB
  out_of_memory: ["JavaScript heap out of memory"]
  crash: ["\n    at "]
  hello: console.log("hello");
