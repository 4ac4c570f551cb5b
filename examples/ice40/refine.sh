#!/bin/sh
# Routes a design for an HX8K as it is and after canopy refine, and keeps the faster one as FOLDER/best.asc.
# usage: refine.sh FOLDER [TOP FILE.v...]     CANOPY_TIME sets the time of refine.
set -eu
here=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd)
if [ $# -eq 0 ] || [ $# -eq 2 ]; then
  echo "usage: refine.sh FOLDER [TOP FILE.v...]" >&2
  exit 2
fi
folder=$1
shift
[ $# -gt 0 ] || set -- recorder "$here/recorder.v"
top=$1
shift
case $top in
  *[!A-Za-z0-9_]*)
    echo "refine.sh: the top module's name may have only letters, digits and _" >&2
    exit 2
    ;;
esac
mkdir -p -- "$folder"

yosys -q -p "synth_ice40 -abc9 -top $top" -o "$folder/stock.json" "$@"
cd -- "$folder"

pnr() {
  nextpnr-ice40 --hx8k --package ct256 --timing-allow-fail --quiet "$@"
}

# That of the slowest clock, after routing.
megahertz() {
  sed -n '/Routing complete/,$s/.*Max frequency.*: \([0-9.]*\) MHz.*/\1/p' "$1" | sort -n | head -n 1
}

pnr --json stock.json --asc stock.asc --log stock.log
pnr --json stock.json --no-route --write placed.json
"$here/../../bin/canopy" refine stock.json --placed placed.json -o refined.json --script place.py \
  --time "${CANOPY_TIME:-1m}" --report refined.html --verify

best=stock
if pnr --json refined.json --pre-place place.py --asc refined.asc --log refined.log; then
  echo "stock: $(megahertz stock.log) MHz; refined: $(megahertz refined.log) MHz"
  if awk -v a="$(megahertz refined.log)" -v b="$(megahertz stock.log)" 'BEGIN { exit !(a + 0 > b + 0) }'; then best=refined; fi
fi
cp "$best.asc" best.asc
echo "best.asc is the $best design"
