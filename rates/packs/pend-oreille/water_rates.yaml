# Water policy, Appendix B.
water_systems:
  metaline-falls: {name: Metaline Falls, county: Pend Oreille}
  sandy-shores: {name: Sandy Shores, county: Pend Oreille}
  riverbend: {name: Riverbend, county: Pend Oreille}
  green-ridge: {name: Green Ridge, county: Pend Oreille}
  river-view: {name: River View, county: Pend Oreille}
  sunvale: {name: Sunvale, county: Pend Oreille}
  lazy-acres: {name: Lazy Acres, county: Pend Oreille}
  holiday-shores: {name: Holiday Shores, county: Pend Oreille}
  granite-sacheen: {name: Granite/Sacheen, county: Pend Oreille}

schedules:
  W-MF-RES:
    name: Metaline Falls residential water
    like: &metaline-falls {commodity: water, unit: gallons, water_system: metaline-falls}
    customer_class: residential
    versions:
      - like: &2026 {from: 2026-05-01, proration_days: 30, resolution: Policy effective 2026-05-01}
        cite: "Water policy App. B, Metaline Falls residential"
        charges:
          - {name: Base rate, basis: month, price: 90.00}
          - &overage {name: Water, basis: usage, per: 1000, blocks: {10000: 0, 15000: 0.50, over: 4.00}}

  W-MF-MULTI:
    name: Metaline Falls multi-family water
    like: *metaline-falls
    customer_class: residential
    versions:
      - like: *2026
        cite: "Water policy App. B, Metaline Falls multi-family"
        charges:
          - {name: Base rate, basis: month, meter_sizes: "5/8, 3/4", price: 90.00}
          - {name: Base rate, basis: month, meter_sizes: 1, price: 152.00}
          - {name: Base rate, basis: month, meter_sizes: 2, price: 211.00}
          - {name: Base rate, basis: month, meter_sizes: 4, price: 414.00}
          - {name: Base rate, basis: month, meter_sizes: 6, price: 715.00}
          - {name: Water, basis: usage, meter_sizes: "5/8, 3/4", blocks: {3500: 0, over: 0.0055}}
          - {name: Water, basis: usage, meter_sizes: 1, blocks: {5900: 0, over: 0.0055}}
          - {name: Water, basis: usage, meter_sizes: 2, blocks: {8200: 0, over: 0.0055}}
          - {name: Water, basis: usage, meter_sizes: 4, blocks: {16100: 0, over: 0.0055}}
          - {name: Water, basis: usage, meter_sizes: 6, blocks: {27800: 0, over: 0.0055}}

  W-MF-NONRES:
    name: Metaline Falls non-residential water
    like: *metaline-falls
    customer_class: commercial
    versions:
      - like: *2026
        cite: "Water policy App. B, Metaline Falls non-residential"
        charges:
          - {name: Base rate, basis: month, price: 90.00}
          - {name: Water, basis: usage, blocks: {3500: 0, over: 0.0055}}

  # Every charge is negotiated, so each contract gets a schedule of its own.
  W-MF-IND:
    name: Metaline Falls industrial water
    like: *metaline-falls
    customer_class: industrial
    needs_contract: yes

  W-SANDY-SHORES:
    name: Sandy Shores water
    like: &community
      commodity: water
      customer_class: residential
      unit: gallons
      metering: optional
      bills_while_off: yes
      owner_only: yes
    water_system: sandy-shores
    versions:
      - like: *2026
        cite: "Water policy App. B, Sandy Shores"
        charges:
          - {name: Base rate, basis: lot, price: 50.00}
          - *overage

  W-RIVERBEND:
    name: Riverbend water
    like: *community
    water_system: riverbend
    versions:
      - like: *2026
        cite: "Water policy App. B, Riverbend"
        charges:
          - {name: Base rate, basis: lot, price: 110.00}
          - {name: Water, basis: usage, per: 1000, blocks: {10000: 0, 15000: 0.50, 30000: 4.00, over: 8.00}}

  W-GREEN-RIDGE:
    name: Green Ridge water
    like: *community
    water_system: green-ridge
    versions:
      - like: *2026
        cite: "Water policy App. B, Green Ridge"
        charges:
          - {name: Base rate, basis: lot, price: 105.00}
          - *overage

  W-RIVER-VIEW:
    name: River View water
    like: *community
    water_system: river-view
    versions:
      - like: *2026
        cite: "Water policy App. B, River View"
        charges:
          - {name: Base rate, basis: lot, price: 115.00}
          - *overage

  W-SUNVALE:
    name: Sunvale water
    like: *community
    water_system: sunvale
    versions:
      - like: *2026
        cite: "Water policy App. B, Sunvale"
        charges:
          - {name: Base rate, basis: lot, price: 90.00}
          - *overage

  W-LAZY-ACRES:
    name: Lazy Acres water
    like: *community
    water_system: lazy-acres
    versions:
      - like: *2026
        cite: "Water policy App. B, Lazy Acres"
        charges:
          - {name: Base rate, basis: lot, price: 75.00}
          - *overage

  W-HOLIDAY-SHORES:
    name: Holiday Shores water
    like: *community
    water_system: holiday-shores
    versions:
      - like: *2026
        cite: "Water policy App. B, Holiday Shores"
        charges:
          - {name: Base rate, basis: lot, price: 75.00}
          - *overage

  W-GRANITE-SACHEEN:
    name: Granite/Sacheen water
    like: *community
    water_system: granite-sacheen
    versions:
      - like: *2026
        cite: "Water policy App. B, Granite/Sacheen"
        charges:
          - {name: Base rate, basis: lot, price: 95.00}
          - *overage
