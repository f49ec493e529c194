# shellcheck shell=bash
# For the tests that build from a git URL.

# Makes ./upstream a repository that holds the sources under test.
make_upstream() {
  command -v git >/dev/null || skip "git is not installed"
  mkdir upstream
  cp -r "$SOURCE_DIR"/{CMakeLists.txt,LICENSE,README.md,cmake,include,src} \
    "$SOURCE_DIR"/{.gitignore,MANIFEST.in,pyproject.toml,setup.py} upstream
  git -C upstream init -q
  git -C upstream add .
  git -C upstream -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false \
    commit -qm "Sources under test"
}
