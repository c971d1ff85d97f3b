//! The AXI4-Lite port.

use hdrcam_hdl::{PowerUp, words};
use hdrcam_model::fixed::Shape;
use hdrcam_protocol::layout::{BUSY, HOLD, PAUSE};
use hdrcam_protocol::{Register, Table};
use hdrcam_sim::SimError;

use crate::core::Checked;
use crate::random::Random;

fn is_refused<T>(result: Result<T, SimError>) -> bool {
    matches!(result, Err(SimError::Refused(_)))
}

#[test]
fn it_says_what_it_is() {
    let mut core = Checked::new(Shape::default()).core;
    assert_eq!(core.read(Register::Identity.address(0)).unwrap(), 0x4844_5201);
    assert_eq!(core.read(Register::Shape.address(0)).unwrap(), 0x0a3);
}

#[test]
fn each_setting_takes_both_its_limits_and_nothing_past_them() {
    let shape = Shape::default();
    let (mut core, power_up) = (Checked::new(shape).core, PowerUp::default_for(shape).settings);
    for &register in Register::ALL {
        for (i, initial) in words::register(register, &power_up, shape).into_iter().enumerate() {
            let address = register.address(i);
            let Some((least, most)) = words::limits(register, shape).map(|l| l.into_inner()) else {
                assert!(is_refused(core.write(address, 0)), "{register:?}");
                continue;
            };
            assert_eq!(core.read(address).unwrap(), initial, "{register:?}");
            for value in [most, least] {
                core.write(address, value).unwrap();
                for past in [most + 1, least.wrapping_sub(1), least | 1 << 31] {
                    assert!(is_refused(core.write(address, past)), "{register:?} took {past}");
                }
                assert_eq!(core.read(address).unwrap(), value, "{register:?}");
            }
        }
    }
}

#[test]
fn an_address_that_holds_nothing_is_refused() {
    let mut core = Checked::new(Shape::default()).core;
    let past_the_table = Table::Response.address(1 << 10);
    for address in [0x1c, 0x21, Register::Offset.address(3), 0x120, past_the_table, 0xc000] {
        assert!(is_refused(core.read(address)), "{address:#x}");
        assert!(is_refused(core.write(address, 3)), "{address:#x}");
    }
    assert!(is_refused(core.read(Table::Weight.address(0))));
}

#[test]
fn held_settings_wait_and_then_act_together() {
    let mut checked = Checked::new(Shape::default());
    let (old, _, old_frames) = Random::new(1).bracket(checked.shape);
    let (new, _, new_frames) = Random::new(2).bracket(checked.shape);
    checked.check_a_frame(1);

    checked.core.write(Register::Control.address(0), HOLD.put(true)).unwrap();
    checked.core.configure(&new).unwrap();
    checked.send(&old_frames);
    checked.expect(1, &old_frames, &old);

    checked.core.write(Register::Control.address(0), 0).unwrap();
    checked.send(&new_frames);
    checked.expect(2, &new_frames, &new);
}

#[test]
fn tables_load_only_between_frames_and_pause_makes_room_for_that() {
    let mut checked = Checked::new(Shape::default());
    let (settings, tables, frames) = Random::new(3).bracket(checked.shape);
    let [control, status] = [Register::Control, Register::Status].map(|r| r.address(0));
    checked.core.configure(&settings).unwrap();
    checked.send(&frames);
    checked.send(&frames);
    checked.core.tick(20);
    checked.core.write(control, PAUSE.put(true)).unwrap();
    assert_eq!(BUSY.get(checked.core.read(status).unwrap()), 1);
    assert!(is_refused(checked.core.load(&tables)));
    checked.expect(3, &frames, &settings);

    assert_eq!(BUSY.get(checked.core.read(status).unwrap()), 0);
    assert_ne!(tables, checked.tables);
    checked.load(tables);
    assert_eq!(checked.core.unreceived(), 0);
    checked.core.write(control, 0).unwrap();
    checked.expect(3, &frames, &settings);
}
