# Tariff sheet 17.
water_systems:
  alder-lake: {name: Alder Lake, county: Pierce}
  lowper: {name: Lowper, county: Clallam}
  marbello: {name: Marbello, county: Snohomish}
  northwest: {name: Northwest, county: Snohomish}
  cascade-crest: {name: Cascade Crest, county: Snohomish}
  cherry-creek: {name: Cherry Creek, county: Snohomish}
  fragaria: {name: Fragaria Landing, county: Kitsap}
  hunt: {name: Hunt 1 & 2, county: Kitsap}
  stavis: {name: Western Stavis, county: Kitsap}
  sunwood-graham: {name: Sunwood-Graham, county: Pierce}

schedules:
  1A:
    name: Metered water, group A
    like: &metered {commodity: water, customer_class: residential, unit: cubic feet, bills_while_off: yes}
    available_in: [alder-lake, lowper, marbello, northwest]
    versions:
      - like: &april {from: 2017-04-01, splits_by_days: no, resolution: Tariff WN U-1}
        cite: "Tariff Schedule 1"
        charges:
          - {name: Base rate, basis: month, meter_sizes: 5/8, price: 47.50}
          - {name: Base rate, basis: month, meter_sizes: 1, price: 118.75}
          - {name: Base rate, basis: month, meter_sizes: 1.5, price: 237.50}
          - &small {name: Water, basis: usage, meter_sizes: 5/8, per: 100, blocks: {800: 2.00, 1500: 4.00, over: 5.40}}
          - &medium {name: Water, basis: usage, meter_sizes: 1, per: 100, blocks: {2000: 2.00, 3750: 4.00, over: 5.40}}
          - &large {name: Water, basis: usage, meter_sizes: 1.5, per: 100, blocks: {4000: 2.00, 7500: 4.00, over: 5.40}}
          - &excise
            name: Utility excise tax
            basis: tax
            # The tariff adds the tax but gives no rate. This is the state's, for water distribution.
            price: 5.029
            cite: Tariff, notes to Schedules 1 and 3
      - like: &october {from: 2017-10-01, splits_by_days: no, resolution: Tariff WN U-1}
        cite: "Tariff Schedule 1"
        charges:
          - {name: Base rate, basis: month, meter_sizes: 5/8, price: 44.00}
          - {name: Base rate, basis: month, meter_sizes: 1, price: 110.00}
          - {name: Base rate, basis: month, meter_sizes: 1.5, price: 220.00}
          - *small
          - *medium
          - *large
          - *excise

  1B:
    name: Metered water, group B
    like: *metered
    available_in: [cascade-crest, cherry-creek, fragaria, hunt, stavis]
    versions:
      - like: *april
        cite: "Tariff Schedule 1"
        charges:
          - {name: Base rate, basis: month, meter_sizes: 5/8, price: 40.00}
          - {name: Base rate, basis: month, meter_sizes: 1, price: 100.00}
          - {name: Base rate, basis: month, meter_sizes: 1.5, price: 200.00}
          - *small
          - *medium
          - *large
          - *excise

  1C:
    name: Metered water, Sunwood-Graham
    like: *metered
    water_system: sunwood-graham
    versions:
      - like: *april
        cite: "Tariff Schedule 1"
        charges:
          - {name: Base rate, basis: month, meter_sizes: 5/8, price: 30.00}
          - {name: Base rate, basis: month, meter_sizes: 1, price: 75.00}
          - {name: Base rate, basis: month, meter_sizes: 1.5, price: 150.00}
          - *small
          - *medium
          - *large
          - *excise
      - like: *october
        cite: "Tariff Schedule 1"
        charges:
          - {name: Base rate, basis: month, meter_sizes: 5/8, price: 35.00}
          - {name: Base rate, basis: month, meter_sizes: 1, price: 87.50}
          - {name: Base rate, basis: month, meter_sizes: 1.5, price: 175.00}
          - *small
          - *medium
          - *large
          - *excise

  3:
    name: Ready to serve
    like: &unmetered {commodity: water, metering: none}
    customer_class: residential
    owner_only: yes
    versions:
      - like: *april
        cite: "Tariff Schedule 3"
        charges:
          - {name: Ready-to-serve charge, basis: month, price: 40.00}
          - *excise

  13:
    name: Fire flow
    like: *unmetered
    customer_class: other
    versions:
      - like: *april
        cite: "Tariff Schedule 13"
        charges:
          - {name: Fire flow, basis: square-feet, per: 1000, price: 6.00}
