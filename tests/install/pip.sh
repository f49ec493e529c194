#!/usr/bin/env bash
# pip installs the Python package from a git URL and from a checkout, and it needs neither later.
# shellcheck source=tests/support/script.sh
. "$SOURCE_DIR/tests/support/script.sh"
# shellcheck source=tests/install/sources.sh
. "$SOURCE_DIR/tests/install/sources.sh"
# shellcheck source=tests/bindings/petsc4py.sh
. "$SOURCE_DIR/tests/bindings/petsc4py.sh"

find_python
need_modules pip setuptools wheel scipy
make_upstream

# To save time, the build is not optimised, and the second one takes the objects of the first.
mkdir objects
cat >compile_once <<END
#!/usr/bin/env bash
[[ \$* =~ \ -o\ ([^ ]+) ]] && object=\${BASH_REMATCH[1]}
kept=$PWD/objects/\${object//\//_}
if [[ -e \$kept ]]; then cp "\$kept" "\$object"; else "\$@" && cp "\$object" "\$kept"; fi
END
chmod +x compile_once
export CMAKE_ARGS="-DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_COMPILER_LAUNCHER=$PWD/compile_once"
PATH=${CMAKE%/*}:$PATH

install_into() {
  run "$python" -m pip install --no-build-isolation --no-index --no-cache-dir --no-compile \
    --no-deps --target "$PWD/$1" "$2"
}
install_into from_url "git+file://$PWD/upstream"
install_into from_checkout ./upstream
[[ -z $(git -C upstream status --porcelain) ]] || fail "pip left files that git does not ignore"
rm -rf upstream

for site in from_url from_checkout; do
  [[ -e $site/a2gd/py.typed ]] || fail "the package is not marked as typed"
  PYTHONPATH=$PWD/$site:$PYTHONPATH run "$python" -c '
import a2gd, importlib.metadata, numpy as np
clip = a2gd.Prox(lambda w, step: np.minimum(w, 1))
fit = a2gd.minimize(lambda x: ((x - 2) @ (x - 2), 2 * (x - 2)), [0, 0], jac=True, term=clip)
print("version", importlib.metadata.version("a2gd"), "error:", abs(fit.x - 1).max())
print(a2gd._loading.LIBRARY_FILE.resolve())'
  expect_small_error
  expect_text "version 0.2.0"
  expect_text "/$site/a2gd/liba2gd.so"
done
