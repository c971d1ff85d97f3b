//! What is done with each HDR frame's radiance histogram: a copy for the host, and auto exposure.

use hdrcam_model::camera::auto_exposure::*;
use hdrcam_model::fixed::format::{BINS, LOG_WHITE};
use hdrcam_protocol::camera::Feature;
use hdrcam_protocol::camera::sensor::{SETS, SPARE_LINES, TICKS_PER_LINE, UNIT_TICKS};

use super::arithmetic::Arithmetic;
use super::features::Features;
use super::lanes::Lanes;
use crate::camera::assembler::{Assembler, Cell, Expression, Routine, Value};
use crate::camera::bus::{Input, Output};
use crate::camera::histogram_tap::HistogramTap;

/// A routine for after the core's statistics have passed. `logarithm` is that of the frames.
pub fn routine(
    p: &mut Assembler,
    (features, math): (&Features, &Arithmetic),
    lanes: &Lanes,
    logarithm: (Routine, Cell),
) -> Routine {
    let [bin] = p.memory.cells();
    // The jump back gives the memory time to answer.
    let ask = p.routine(|p, _| p.set(Output::Beat, bin + HistogramTap::FIRST_BIN));
    let follow = auto_exposure(p, (features, math), lanes, logarithm, (ask, bin));
    p.routine(|p, _| {
        let wanted = features.get(Feature::HistogramWanted);
        p.when(wanted.is_set(), |p| {
            (0..SETS).for_each(|k| p.set(features.histogram.nth(k), lanes.report.time(k)));
            p.for_each(bin, BINS as u32, |p| {
                p.call(ask);
                p.set(features.histogram.nth(SETS).at(bin), Input::BeatWord);
            });
            p.set(wanted, 0);
        });
        let [is_auto, is_held] = [Feature::Auto, Feature::Hold].map(|f| features.get(f));
        p.when_all([is_auto.is_set(), is_held.is_zero()], |p| p.call(follow));
    })
}

fn auto_exposure(
    p: &mut Assembler,
    (features, math): (&Features, &Arithmetic),
    lanes: &Lanes,
    (logarithm, offset): (Routine, Cell),
    (ask, bin): (Routine, Cell),
) -> Routine {
    let [white, short, long, slowest, gaps, aimed_short, aimed_long] = p.memory.cells();
    let [pixels, spare, counted, step, last, k] = p.memory.cells();
    let [count, period, width, height] =
        [Feature::Count, Feature::FrameRate, Feature::Width, Feature::Height]
            .map(|feature| features.in_use(feature));
    let times: Vec<_> = (UNIT_BIN..=LAST_BIN).map(|bin| ticks_at(bin, UNIT_TICKS)).collect();
    let times = p.memory.constants(&times);
    let mut by_gaps = |spacing: u32| p.memory.constants(&[0, 1, 2, 3].map(|gaps| gaps * spacing));
    let [least_span, most_span] = [LEAST_SPACING, MOST_SPACING].map(|s| by_gaps(s).at(gaps));

    // Walks `bin` by `step` until more pixels than its argument are counted, or to `last`.
    let find_end = p.routine(|p, done| {
        p.set(spare, Expression::ACCUMULATOR);
        p.set(counted, 0);
        p.repeat_while(bin.is_not(last), |p| {
            p.call(ask);
            p.set(counted, counted + Input::BeatWord);
            p.jump_if(spare.below(counted), done);
            p.set(bin, bin + step);
        });
    });
    let find_aim = p.routine(|p, _| {
        let product = math.multiply(p, width, height);
        p.set(pixels, product);
        let most_ticks = math.multiply(p, period - SPARE_LINES, TICKS_PER_LINE);
        p.call_with(logarithm, most_ticks);
        p.set(slowest, (offset >> BIN_SHIFT) + (UNIT_BIN + 1));
        p.set(gaps, count - 1);
        p.set(white, (lanes.offsets[0] + u32::from(LOG_WHITE)) >> BIN_SHIFT);

        p.set(bin, white);
        p.set(step, u32::MAX);
        p.set(last, 0);
        p.call_with(find_end, pixels >> GLINTS_LOG2);
        p.set(short, bin + HEADROOM);
        p.when((bin + CLIPPED_WITHIN).at_least(white), |p| p.set(short, white + JUMP));
        p.raise(short, slowest + least_span);
        p.lower(short, LAST_BIN);

        p.set(bin, lanes.offsets[1] >> BIN_SHIFT);
        p.set(step, 1);
        p.set(last, white);
        p.call_with(find_end, pixels >> SHADOWS_LOG2);
        p.set(long, bin + FOOTROOM);
        p.raise(long, slowest);
        p.when((long + most_span).below(short), |p| p.set(long, short - most_span));
        p.lower(long, short - least_span);
    });
    p.routine(|p, done| {
        p.call(find_aim);
        let is_near = |new: Cell, old: Cell, band: u32| (new + band - old).below(2 * band + 1);
        let will_do = [
            features.aimed_count.is(count),
            aimed_long.at_least(slowest),
            is_near(short, aimed_short, SHORT_DEADBAND),
            is_near(long, aimed_long, LONG_DEADBAND),
        ];
        p.when_all(will_do, |p| p.jump(done));
        p.set(aimed_short, short);
        p.set(aimed_long, long);
        p.set(features.aimed_count, count);
        p.raise(gaps, 1);
        p.for_each(k, count, |p| {
            let stretch = math.multiply(p, short - long, k);
            let [longer, _] = math.divide(p, stretch, gaps);
            p.set(bin, short - longer - UNIT_BIN);
            p.set(features.get(Feature::Time).at(k), times.at(bin));
        });
        p.set(features.changed, 1);
        p.set(features.sensor_changed, 1);
    })
}
