#!/bin/sh
# Synthesises recorder.v for iCE40 by one route, into FOLDER/ROUTE.json and FOLDER/ROUTE.v.
# usage: flow.sh stock|abc9|json|abc FOLDER     CANOPY_EFFORT or CANOPY_TIME sets the budget.
set -eu
here=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd)
route=$1
mkdir -p -- "$2"
cd -- "$2"
cp -- "$here/recorder.v" .
PATH=$here/../../bin:$PATH

synth="synth_ice40 -top recorder"
write="write_json $route.json; write_verilog -noattr $route.v"

case $route in
  stock)
    yosys -q -p "$synth -abc9; $write" recorder.v
    ;;
  abc9)
    yosys -q -p "scratchpad -set abc9.exe canopy-abc; $synth -abc9; $write" recorder.v
    ;;
  json)
    yosys -q -p "$synth -run :map_luts; blackbox =A:whitebox; write_json gates.json" recorder.v
    canopy map gates.json -o luts.json -k 4 ${CANOPY_TIME:+--time "$CANOPY_TIME"} ${CANOPY_EFFORT:+--effort "$CANOPY_EFFORT"} --verify
    # JSON does not hold all of the cell library, so that is read again.
    yosys -q -p "read_json luts.json; read_verilog -overwrite -lib -specify -D ICE40_HX +/ice40/cells_sim.v;
      $synth -run map_luts:; $write"
    ;;
  abc)
    # From Yosys 0.36 the script maps by abc9 unless told not to, and from 0.69 always.
    case $(yosys -h synth_ice40 | grep -E '^ *-(no)?abc9$' | tr -d ' ') in
      -noabc9) classic=-noabc9 ;;
      -abc9) classic= ;;
      *)
        echo "flow.sh: this Yosys maps only by abc9" >&2
        exit 2
        ;;
    esac
    yosys -q -p "scratchpad -set abc.exe canopy-abc; $synth $classic; $write" recorder.v
    ;;
  *)
    echo "usage: flow.sh stock|abc9|json|abc FOLDER" >&2
    exit 2
    ;;
esac
