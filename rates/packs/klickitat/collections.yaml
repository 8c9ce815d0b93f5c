# The credit policy, Bulletin 7, is not among the documents that this pack was made from.
settings:
  late_fee_day: {value: "", sample: 0, cite: &credit Bulletin 7}
  late_fee_percent: {value: "", sample: 1, cite: *credit}
  late_fee_minimum: {value: "", sample: 2.00, cite: *credit}
  late_fee_threshold: {value: "", sample: 10.00, cite: *credit}
  notice_business_days: {value: "", sample: 10, cite: *credit}
  notice_how_to_dispute: {value: "", sample: Call our office and ask for a hearing., cite: *credit}
  shutoff_days: {value: "", sample: "Monday, Tuesday, Wednesday, Thursday", cite: *credit}
  heat_counties: {value: Klickitat 053039, cite: RCW 54.16.285}
