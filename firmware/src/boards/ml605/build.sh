#!/bin/sh
# Builds @NAME@.bit with ISE 14.7. Source ISE's settings64.sh first.
set -eu
cd "$(dirname "$0")"
name=@NAME@
has_mig=@HAS_MIG@
part=xc6vlx240t-ff1156-1

fail() {
    echo "ERROR: $1" >&2
    exit 1
}

rm -f "$name.bit" "$name.par"
command -v xst >/dev/null || fail "xst is not on PATH: source ISE 14.7's settings64.sh"
echo "verilog work $name.v" >"$name.prj"

if [ "$has_mig" = yes ]; then
    rm -rf hdrcam_mig
    coregen -p coregen.cgp -b hdrcam_mig.xco
    # The MIG expects two clock pads of its own, and the board has one for everything.
    for source in hdrcam_mig/user_design/rtl/*/*.v; do
        sed 's/^\( *\)IBUFGDS\b/\1hdrcam_no_pad/' "$source" >"$source.new"
        mv "$source.new" "$source"
        echo "verilog work $source" >>"$name.prj"
    done
    echo "verilog work hdrcam_no_pad.v" >>"$name.prj"
fi

echo "run -ifn $name.prj -top $name -p $part -ofn $name.ngc -bus_delimiter [] -iob true" >"$name.xst"
xst -ifn "$name.xst" -ofn "$name.syr"
ngdbuild -uc "$name.ucf" -p "$part" "$name.ngc" "$name.ngd"
map -w -ol high -pr b -p "$part" -o "${name}_map.ncd" "$name.ngd" "$name.pcf"
par -w -ol high "${name}_map.ncd" "$name.ncd" "$name.pcf"
trce -e 1 -o "$name.twr" "$name.ncd" "$name.pcf"
if ! grep -q "All constraints were met" "$name.par"; then
    # The first constraint that failed, and the two ends of its worst path.
    awk '/^Timing constraint:/ { constraint = $0 }
        /^Slack.* -[0-9]/ { print "ERROR: " constraint; print "ERROR: " $0; failed = 1 }
        failed && /^ *(Source|Destination):/ { print "ERROR: " $0; if (/Destination/) exit }' "$name.twr" >&2
    fail "timing is missed: see $name.twr"
fi
bitgen -w "$name.ncd" "${name}_new.bit" "$name.pcf"
mv "${name}_new.bit" "$name.bit"
