use hdrcam_algorithms::partial::CostModel;

fn regions(model: CostModel, bad: &[usize]) -> Vec<(usize, usize)> {
    let is_bad = Vec::from_iter((0..1000).map(|row| bad.contains(&row)));
    model.regions(&is_bad, 2, 1e-3).iter().map(|rows| (rows.start, rows.end)).collect()
}

#[test]
fn regions_are_joined_where_the_rows_between_cost_less_than_a_frame() {
    // A frame of the thesis's camera costs 481 rows here.
    assert_eq!(regions(CostModel::THESIS, &[100, 560]), [(98, 563)]);
    assert_eq!(regions(CostModel::THESIS, &[0, 600]), [(0, 48), (577, 625)]);
    assert_eq!(
        regions(CostModel { has_several_windows: false, ..CostModel::THESIS }, &[0, 999]),
        [(0, 1000)]
    );
    assert_eq!(regions(CostModel::THESIS, &[]), []);
}

#[test]
fn each_region_costs_a_frame_its_exposure_and_its_rows() {
    let model = CostModel { frame: 10.0, row: 1.0, least_rows: 5, has_several_windows: true };
    assert_eq!(model.seconds(&[0..2, 10..30], 100.0), 245.0);
}
