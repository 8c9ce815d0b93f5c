settings:
  reminders: {value: yes, cite: &events Electric policy §11.3; water policy §11}
  late_fee_day: {value: 25, cite: Electric policy §6.1; water policy §7}
  late_fee_percent: {value: 1.5, cite: &charges Electric policy App. B; water policy App. A}
  late_fee_minimum: {value: 5.00, cite: *charges}
  late_fee_threshold: {value: 5.00, cite: *charges}

  notice_on_bill: {value: yes, cite: *events}
  notice_by_email: {value: yes, cite: Electric policy §6.1; water policy §7}
  notice_business_days: {value: 10, cite: &disconnection Electric policy §10.2; water policy §10}
  notice_how_to_dispute:
    value: >-
      Send it to the Director of Customer Services, P.O. Box 190, Newport, WA 99156, or notices@popud.org.
      Or call 509-447-3137 for an informal conference.
    cite: &disputes Electric policy §17; water policy §14
  notice_assistance:
    value: Ask us about Neighbors-in-Need grants and low-income discounts, or ask Rural Resources about assistance.
    cite: Electric policy §8, §10.3

  shutoff_days: {value: "Monday, Tuesday, Wednesday, Thursday", cite: *disconnection}
  shutoff_hours: {value: "7:00-16:00", cite: *disconnection}
  unpaid_water_hours: {value: "8:00-16:00", cite: Water policy §11}
  disconnection_fee: {value: field-collection, cite: *charges}
  collection_visit_fee: {value: field-collection, cite: *charges}
  reconnection_fee_first: {value: yes, cite: Electric policy §11.1; water policy §11}
  water_reconnection_fee_first: {value: yes, cite: Water policy §10}

  arrangement_months: {value: 6, cite: Electric policy §11.2; water policy §11}
  underbilling_needs_consent: {value: yes, cite: Electric policy §6.4; water policy §7}
  hearing_business_days: {value: 10, cite: *disputes}
  decision_business_days: {value: 5, cite: *disconnection}
  heat_counties: {value: Pend Oreille 053051, cite: Electric policy §10.4; water policy §10}

  winter_moratorium: {value: yes, cite: &winter Electric policy §10.3; RCW 54.16.285}
  winter_first_day: {value: November 15, cite: *winter}
  winter_last_day: {value: March 15, cite: *winter}
  winter_clear_by: {value: October 15, cite: *winter}
  winter_claim_business_days: {value: 5, cite: RCW 54.16.285}
  winter_plan_percent: {value: 7, cite: *winter}
  winter_arrears_months: {value: 12, cite: *winter}

  lien_water_systems:
    value: sandy-shores, riverbend, green-ridge, river-view, sunvale, lazy-acres, holiday-shores, granite-sacheen
    cite: Water policy §6, §11
