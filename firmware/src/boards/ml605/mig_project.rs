//! What ISE's core generator needs to make the MIG for the ML605's SO-DIMM.

use hdrcam_bsp::Pinout;

const DEVICE: &str = "SET devicefamily = virtex6\nSET device = xc6vlx240t\nSET package = ff1156\n\
    SET speedgrade = -1\nSET designentry = Verilog\nSET verilogsim = true\nSET vhdlsim = false\n";
const CORE: &str = "SELECT MIG_Virtex-6_and_Spartan-6 family Xilinx,_Inc. 3.92\n\
    CSET component_name=hdrcam_mig\nCSET xml_input_file=./hdrcam_mig_settings.prj\nGENERATE\n";
const NO_PAD: &str = "// Takes the place of the MIG's clock pads: see build.sh.\n\
    module hdrcam_no_pad #(parameter DIFF_TERM = 0, IBUF_LOW_PWR = 0) (input I, IB, output O);\n\
    \x20   assign O = I;\nendmodule\n";

const ADDRESS_BANK: usize = 36;
/// For each byte: its bank, and the spare pin whose logic makes its capture clock.
const BYTES: [(usize, &str); 8] = [
    (35, "C13"),
    (35, "L13"),
    (35, "K14"),
    (26, "F21"),
    (26, "B20"),
    (25, "F25"),
    (25, "C28"),
    (25, "D24"),
];
/// The MIG wants pins for these too. All but the first two stay inside the FPGA.
const OTHERS: [(&str, &str, &str, usize); 11] = [
    ("BUFR:0", "M12", "Data", 35),
    ("BUFR:1", "C29", "Data", 25),
    ("clk_ref_p", "J9", "System_Clock", 34),
    ("clk_ref_n", "H9", "System_Clock", 34),
    ("sys_clk_p", "A10", "System_Clock", 34),
    ("sys_clk_n", "B10", "System_Clock", 34),
    ("sys_rst", "H10", "Control", 35),
    ("error", "AE22", "Control", 24),
    ("phy_init_done", "AE23", "Control", 24),
    ("scl", "AA34", "Control", 13),
    ("sda", "AA33", "Control", 13),
];

fn pin(signal: &str, pin: &str, group: &str, bank: usize) -> String {
    let pin: String = pin.chars().filter(char::is_ascii_alphanumeric).collect();
    format!(
        "      <Pin SignalName=\"{signal}\" PINNumber=\"{pin}\" SignalGroup=\"{group}\" Bank=\"{bank}\"/>\n"
    )
}

/// The MIG writes `#` for `_n`, and gives an index to what a second rank would have too.
fn memory_pin(port: &str, site: &str) -> String {
    let (name, index) =
        port.strip_suffix(']').and_then(|p| p.split_once('[')).unwrap_or((port, "0"));
    let bit: usize = index.parse().expect("the ports were checked");
    let signal = port.replace("_n", "#");
    match name.trim_start_matches("ddr3_") {
        "dq" => pin(&signal, site, "Data", BYTES[bit / 8].0),
        "dm" | "dqs_p" | "dqs_n" => pin(&signal, site, "Data", BYTES[bit].0),
        "ck_p" | "ck_n" | "cke" | "cs_n" | "odt" => {
            pin(&(signal + "[0]"), site, "Address", ADDRESS_BANK)
        }
        _ => pin(&signal, site, "Address", ADDRESS_BANK),
    }
}

pub fn files(pinout: &Pinout) -> [(String, String); 4] {
    let memory = pinout.pins.iter().filter(|(port, _)| port.starts_with("ddr3_"));
    let mut pins: String = memory.map(|(port, site)| memory_pin(port, site)).collect();
    for (byte, (bank, site)) in BYTES.into_iter().enumerate() {
        pins += &pin(&format!("BUFIO:{byte}"), site, "Data", bank);
    }
    pins.extend(OTHERS.map(|(signal, site, group, bank)| pin(signal, site, group, bank)));
    [
        ("coregen.cgp", DEVICE.to_owned()),
        ("hdrcam_mig.xco", format!("{DEVICE}{CORE}")),
        ("hdrcam_mig_settings.prj", include_str!("mig.prj").replace("@PINS@\n", &pins)),
        ("hdrcam_no_pad.v", NO_PAD.to_owned()),
    ]
    .map(|(name, text)| (name.to_owned(), text))
}
