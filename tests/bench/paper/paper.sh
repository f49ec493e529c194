#!/usr/bin/env bash
# A part of the paper's benchmark at a tiny size, and plots of its histories.
# shellcheck source=tests/support/script.sh
. "$SOURCE_DIR/tests/support/script.sh"

export PYTHONPATH=$SOURCE_DIR
python=(/usr/bin/python3 -B)
"${python[@]}" -c 'import matplotlib' || skip "matplotlib is not installed"
bench=("${python[@]}" -m bench.paper --build "$BUILD_DIR" --output results --quick)
plot=("${python[@]}" -m bench.common.plot_history)

run "${bench[@]}" --only adgd
expect_text "generated data, not Adult"
expect_text "With μ = λ, Eₖ exceeds its bound in 0 of"
[[ -s results/adgd.png ]] || fail "no plot"
mv results/results.md first.md

run "${bench[@]}" --only adgd
cmp first.md results/results.md || fail "the results changed"
[[ -z $(find results/runs -type f -newer first.md) ]] || fail "a solve was repeated"

histories=(results/runs/*.csv)
name="_a \$b\$ <c>"
# As a spreadsheet with decimal commas saves it.
tr ,. ';,' <"${histories[0]}" | iconv -t UTF-16 >"$name.csv"
run "${plot[@]}" "$name.csv" "${histories[@]}" --output plot.svg
grep -qF "_a \$b\$ &lt;c&gt;" plot.svg || fail "the file's name is not in the legend"
grep -qF "line search" plot.svg || fail "line searches are not marked"

head -n 3 "${histories[0]}" >cut.csv
echo 2,3 >>cut.csv
attempt "${plot[@]}" cut.csv --output cut.png
[[ $status == 1 && ! -e cut.png ]] || fail "a truncated file was plotted"
expect_text "cut.csv:4: expected"
