settings:
  late_fee_day: {value: 0, cite: Tariff Rule 14}
  late_fee_percent: {value: 2, cite: &late "Tariff Schedule A, Rule 14"}
  late_fee_minimum: {value: 1.00, cite: *late}
  late_fee_threshold: {value: 0.01, cite: *late}
  dispute_grace_days: {value: 15, cite: Tariff Rule 14}

  notice_business_days: {value: 8, cite: &notices Tariff Rule 17}
  second_notice_business_days: {value: 3, cite: *notices}
  door_notice_days: {value: 1, cite: *notices}
  notice_life_business_days: {value: 10, cite: *notices}
  notice_outlives_arrangement: {value: yes, cite: *notices}
  notice_how_to_dispute:
    value: >-
      Call 1-800-928-3750 and ask to be heard by a supervisor. You may also take it to the Washington Utilities
      and Transportation Commission.
    cite: Tariff Rule 1

  shutoff_days: {value: "Monday, Tuesday, Wednesday, Thursday", cite: &state WAC 480-110-355 (unconfirmed)}
  shutoff_spares_holiday_eves: {value: yes, cite: *state}
  medical_emergency_business_days: {value: 5, cite: *state}
  medical_certificate_days: {value: 30, cite: *state}
  collection_visit_fee: {value: disconnection-visit, cite: Tariff Rule 5}
  heat_counties:
    value: Clallam 053009, Kitsap 053035, Pierce 053053, Snohomish 053061
    cite: RCW 80.28.010; tariff sheet 17
