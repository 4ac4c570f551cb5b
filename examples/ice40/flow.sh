#!/bin/sh
# Synthesises recorder.v for iCE40 by one route, into FOLDER/ROUTE.json and FOLDER/ROUTE.v.
# usage: flow.sh stock|abc|blif FOLDER
set -eu
here=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd)
route=$1
mkdir -p -- "$2"
cd -- "$2"
cp -- "$here/recorder.v" .
PATH=$here/../../bin:$PATH

synth="synth_ice40 -top recorder"
write="write_json $route.json; write_verilog -noattr $route.v"

# Succeeds if this Yosys's help for a command names an option.
has() { yosys -h "$1" | grep -q -e "^ *$2"; }

# Newer scripts map by abc9 unless told not to.
classic=
if has synth_ice40 -noabc9; then classic=-noabc9; fi

case $route in
  stock)
    yosys -q -p "$synth; $write" recorder.v
    ;;
  abc)
    yosys -q -p "scratchpad -set abc.exe canopy-abc; $synth $classic; $write" recorder.v
    ;;
  blif)
    # This route loses some of a design; see docs/flows.md. It repeats the script's step map_luts.
    carries="-dlogic SB_CARRY:I0=1:I1=2:CI=3 -dlogic SB_CARRY:CO=3"
    if has opt_lut -tech; then carries="-tech ice40"; fi
    yosys -q -p "$synth $classic -run :map_luts; techmap -map +/ice40/latches_map.v; simplemap;
      opt_clean -purge; write_blif -attr -cname -param gates.blif" recorder.v
    canopy map gates.blif -o luts.blif -k 4 --time "${CANOPY_TIME:-10s}"
    yosys -q -p "read_verilog -D ICE40_HX -lib -specify +/ice40/cells_sim.v;
      read_blif -wideports luts.blif; opt_expr; opt_lut; ice40_wrapcarry -unwrap;
      techmap -map +/ice40/ff_map.v; clean; opt_lut $carries; $synth -run map_cells:; $write"
    ;;
  *)
    echo "usage: flow.sh stock|abc|blif FOLDER" >&2
    exit 2
    ;;
esac
