use hdrcam_algorithms::tone::{Look, Operator, tone_map};
use hdrcam_model::{Image, Radiance, Response};

fn green(radiance: &Radiance, look: Look) -> Vec<u8> {
    tone_map(radiance, &look).row(radiance.height() / 2).iter().map(|pixel| pixel[1]).collect()
}

fn look(operator: Operator) -> Look {
    Look { operator, ..Look::default() }
}

#[test]
fn every_operator_keeps_a_ramps_order_in_any_unit_and_takes_any_number() {
    let ramp = |unit: f32| Image::from_fn(300, 4, |x, _| [unit * (x as f32 / 20.0).exp2(); 3]);
    let odd = Image::new(
        6,
        1,
        [f32::NAN, -1.0, 0.0, 1e-40, 3e38, f32::INFINITY].map(|own| [own; 3]).into(),
    );
    for look in Operator::ALL.map(look) {
        let [small, large] = [2_f32.powi(-40), 2_f32.powi(30)].map(|unit| green(&ramp(unit), look));
        assert!(small.is_sorted() && small[0] < 45 && small[299] > 215, "{look:?}: {small:?}");
        assert!(small.iter().zip(large).all(|(a, b)| a.abs_diff(b) <= 1), "{look:?}");
        assert_eq!(green(&odd, look)[..3], [0; 3]);
        assert!(green(&odd, look)[5] > 90);
        assert_eq!(green(&Image::new(1, 1, vec![[0.0; 3]]), look), [0]);
    }
}

#[test]
fn the_local_operator_keeps_detail_in_highlights_and_has_no_halo() {
    let stripes = Image::from_fn(200, 80, |x, _| {
        [if x < 100 { 1.0 } else { 200.0 + 20.0 * (x % 2) as f32 }; 3]
    });
    let [global, local] = [Operator::Reinhard, Operator::ReinhardLocal]
        .map(|operator| green(&stripes, look(operator)));
    assert!(local[151] - local[150] >= 2 * (global[151] - global[150]));
    assert!(local[..99].iter().all(|code| code.abs_diff(local[0]) <= 3), "{local:?}");
}

#[test]
fn wards_factor_is_the_papers() {
    // At the display's own adaptation it is 1, and at 1 cd/m² it is (6.001 / 2.219)^2.5.
    for (nits, shown) in [(50.0, 0.5), (1.0, 0.1203)] {
        let found = green(
            &Image::new(1, 1, vec![[1.0; 3]]),
            Look { nits: Some(nits), ..look(Operator::WardScale) },
        );
        assert_eq!(found, [(255.0 * Response::Srgb.code(shown)).round() as u8]);
    }
}

#[test]
fn histogram_adjustment_closes_an_empty_gap_and_stretches_nothing() {
    let stops = |x: usize| x as f32 / 25.0 + if x < 100 { 0.0 } else { 12.0 };
    let codes =
        green(&Image::from_fn(200, 2, |x, _| [stops(x).exp2(); 3]), look(Operator::WardHistogram));
    let shown = |x: usize| (Response::Srgb.signal(f64::from(codes[x]) / 255.0) + 0.01).log2();
    assert!(
        shown(102) - shown(97) < 0.6 && (1.5..2.1).contains(&(shown(175) - shown(125))),
        "{codes:?}"
    );
}
