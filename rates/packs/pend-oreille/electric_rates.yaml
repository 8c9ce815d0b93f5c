# The 2007 rates are an archive, assumed to end on 2008-07-31. The rates between then and 2026 are not on file.
schedules:
  11:
    name: Residential, single-phase
    like: &residential {commodity: electric, customer_class: residential, unit: kWh}
    opt_out_allowed: yes
    versions:
      - like: &2007 {from: 2007-08-01, through: 2008-07-31, proration_days: 30, resolution: Rates effective 2007-08-01}
        cite: "2007 rates, Schedule 11"
        charges:
          - {name: Basic charge, basis: month, price: 20.00}
          - {name: Energy, basis: usage, price: 0.034}
      - like: &2026 {from: 2026-02-17, proration_days: 30, resolution: Policy effective 2026-02-17}
        cite: "Electric policy App. C, Schedule 11"
        charges:
          - {name: Service availability charge, basis: month, price: 35.50}
          - {name: Energy, basis: usage, price: 0.0660}

  12:
    name: Residential, three-phase
    like: *residential
    three_phase: yes
    versions:
      - like: *2026
        cite: "Electric policy App. C, Schedule 12"
        charges:
          - {name: Service availability charge, basis: month, price: 55.00}
          - {name: Energy, basis: usage, price: 0.0575}
          - {name: Demand, basis: demand, blocks: {50: 0, over: 5.25}}

  14:
    name: Residential secondary meter
    like: *residential
    needs_primary_meter: yes
    opt_out_allowed: yes
    versions:
      - like: *2007
        cite: "2007 rates, Schedule 14"
        charges:
          - {name: Basic charge, basis: month, price: 15.00}
          - {name: Energy, basis: usage, price: 0.034}
      - like: *2026
        cite: "Electric policy App. C, Schedule 14"
        charges:
          - {name: Service availability charge, basis: month, price: 21.00}
          - {name: Energy, basis: usage, price: 0.0660}

  15:
    name: Commercial, single-phase
    like: &commercial {commodity: electric, customer_class: commercial, unit: kWh}
    most_average_kw: 500
    versions:
      - like: *2007
        cite: "2007 rates, Schedule 15"
        charges:
          - {name: Basic charge, basis: month, price: 20.00}
          - {name: Energy, basis: usage, price: 0.031}
      - like: *2026
        cite: "Electric policy App. C, Schedule 15"
        charges:
          - {name: Service availability charge, basis: month, price: 35.50}
          - {name: Energy, basis: usage, price: 0.0660}

  16:
    name: Commercial, three-phase
    like: *commercial
    three_phase: yes
    most_average_kw: 500
    versions:
      - like: *2007
        cite: "2007 rates, Schedule 16"
        power_factor_kva: 100
        charges:
          - {name: Basic charge, basis: month, price: 35.00}
          - {name: Energy, basis: usage, price: 0.031}
          - {name: Demand, basis: demand, blocks: {50: 0, over: 2.50}}
          - &power-factor-2007
            name: Power-factor adjustment
            basis: power-factor
            target: 0.97
            price: 1
            cite: 2007 rates, Power Factor Adjustment
      - like: *2026
        cite: "Electric policy App. C, Schedule 16"
        power_factor_kva: 100
        charges:
          - {name: Service availability charge, basis: month, price: 55.00}
          - {name: Energy, basis: usage, price: 0.0575}
          - {name: Demand, basis: demand, blocks: {50: 0, over: 5.25}}
          - &power-factor
            name: Power-factor adjustment
            basis: power-factor
            target: 0.97
            price: 1
            cite: Electric policy App. C, Power-Factor Adjustment

  18:
    name: Irrigation
    like: &irrigation {commodity: electric, customer_class: irrigation, unit: kWh}
    billing_month: 10
    power_factor_warning: 0.85
    versions:
      - like: *2007
        cite: "2007 rates, Schedule 18"
        charges:
          - {name: Energy, basis: usage, price: 0.034}
          - {name: Minimum annual charge by horsepower, basis: horsepower-minimum, price: 9.25}
          - {name: Minimum annual charge, basis: yearly-minimum, price: 92.50}
      - like: *2026
        cite: "Electric policy App. C, Schedule 18"
        charges:
          - {name: Service availability charge, basis: year, price: 252.00}
          - {name: Energy, basis: usage, price: 0.0660}

  19:
    name: Commercial, unmetered
    like: *commercial
    metering: none
    versions:
      - like: *2007
        cite: "2007 rates, Schedule 19"
        charges:
          - {name: Basic charge, basis: month, price: 20.00}
          - {name: Energy, basis: usage, price: 0.031}
          - &amps_120
            name: Monthly kWh assessed
            basis: amps_120
            blocks: {1: 88, 2: 175, 3: 263, 4: 350, 5: 438, 6: 526, 7: 613, 8: 701,
                     9: 788, 10: 876, 11: 964, 12: 1051, 13: 1139, 14: 1226, 15: 1314}
          - &amps_240
            name: Monthly kWh assessed
            basis: amps_240
            blocks: {1: 175, 2: 350, 3: 526, 4: 701, 5: 876, 6: 1051, 7: 1226, 8: 1402}
          - &watts
            name: Monthly kWh assessed
            basis: watts
            blocks: {100: 49, 150: 73, 200: 97, 400: 195, 500: 243, 600: 292, 700: 341, 800: 389,
                     900: 438, 1000: 487, 1100: 535, 1200: 584, 1300: 633, 1400: 681, 1500: 730}
      - like: *2026
        cite: "Electric policy App. C, Schedule 19"
        charges:
          - {name: Service availability charge, basis: month, price: 35.50}
          - {name: Energy, basis: usage, price: 0.0660}
          - *amps_120
          - *amps_240
          - *watts

  27:
    name: Standard industrial
    like: &industrial {commodity: electric, customer_class: industrial, unit: kWh}
    needs_contract: yes
    least_average_kw: 500
    most_average_kw: 2000
    peak_limit_kw: 2000
    peak_limit_months: 2
    versions:
      - like: *2007
        cite: "2007 rates, Schedule 27"
        ratchet_percent: 80
        ratchet_months: 11
        ratchet_lapse_kw: 50
        charges:
          - {name: Energy, basis: usage, price: 0.025}
          - {name: Demand, basis: demand, price: 2.50}
          - *power-factor-2007
      - like: *2026
        cite: "Electric policy App. C, Schedule 27"
        ratchet_percent: 80
        ratchet_months: 11
        charges:
          - {name: Service availability charge, basis: month, price: 255.00}
          - {name: Energy, basis: usage, price: 0.0422}
          - {name: Demand, basis: demand, price: 5.25}
          - *power-factor

  LI:
    name: Large industrial
    like: *industrial
    needs_contract: yes
    needs_cost_agreement: yes
    least_average_kw: 2000
    versions:
      - like: *2026
        cite: "Electric policy App. C, Large Industrial Service"
        ratchet_percent: 80
        ratchet_months: 11
        contract_from_kw: 10000
        charges:
          - {name: Grid capacity fee, basis: forecast-kw, per: 1000, price: 2100.00}
          - {name: Energy, basis: usage, price: 0.004}
          - {name: Energy at the negotiated price, basis: negotiated}
          - {name: Demand, basis: demand, price: 5.25}
          - *power-factor

  30:
    name: Tribal residential (2007)
    like: *residential
    needs_tribal_exemption: yes
    closed_to_new: yes
    versions:
      - like: *2007
        cite: "2007 rates, Schedule 30"
        charges:
          - {name: Basic charge, basis: month, price: 18.80}
          - {name: Energy, basis: usage, price: 0.032}

  31:
    name: Tribal residential, single-phase
    like: *residential
    needs_tribal_exemption: yes
    opt_out_allowed: yes
    versions:
      - like: *2026
        cite: "Electric policy App. C, Schedule 31"
        charges:
          - {name: Service availability charge, basis: month, price: 33.37}
          - {name: Energy, basis: usage, price: 0.0620}

  32:
    name: Tribal residential, three-phase
    like: *residential
    needs_tribal_exemption: yes
    three_phase: yes
    versions:
      - like: *2026
        cite: "Electric policy App. C, Schedule 32"
        charges:
          - {name: Service availability charge, basis: month, price: 51.70}
          - {name: Energy, basis: usage, price: 0.0541}
          - {name: Demand, basis: demand, blocks: {50: 0, over: 4.93}}

  34:
    name: Tribal secondary meter
    like: *residential
    needs_tribal_exemption: yes
    needs_primary_meter: yes
    opt_out_allowed: yes
    versions:
      - like: *2007
        cite: "2007 rates, Schedule 34"
        charges:
          - {name: Basic charge, basis: month, price: 14.10}
          - {name: Energy, basis: usage, price: 0.032}
      - like: *2026
        cite: "Electric policy App. C, Schedule 34"
        charges:
          - {name: Service availability charge, basis: month, price: 19.74}
          - {name: Energy, basis: usage, price: 0.0620}

  35:
    name: Tribal commercial, single-phase
    like: *commercial
    needs_tribal_exemption: yes
    most_average_kw: 500
    versions:
      - like: *2007
        cite: "2007 rates, Schedule 35"
        charges:
          - {name: Basic charge, basis: month, price: 18.80}
          - {name: Energy, basis: usage, price: 0.029}
      - like: *2026
        cite: "Electric policy App. C, Schedule 35"
        charges:
          - {name: Service availability charge, basis: month, price: 33.37}
          - {name: Energy, basis: usage, price: 0.0620}

  36:
    name: Tribal commercial, three-phase
    like: *commercial
    needs_tribal_exemption: yes
    three_phase: yes
    most_average_kw: 500
    versions:
      - like: *2007
        cite: "2007 rates, Schedule 36"
        charges:
          - {name: Basic charge, basis: month, price: 32.90}
          - {name: Energy, basis: usage, price: 0.029}
      - like: *2026
        cite: "Electric policy App. C, Schedule 36"
        power_factor_kva: 100
        charges:
          - {name: Service availability charge, basis: month, price: 51.70}
          - {name: Energy, basis: usage, price: 0.0541}
          - {name: Demand, basis: demand, blocks: {50: 0, over: 4.93}}
          - *power-factor

  27T:
    name: Tribal standard industrial
    like: *industrial
    needs_tribal_exemption: yes
    least_average_kw: 500
    most_average_kw: 2000
    peak_limit_kw: 2000
    peak_limit_months: 2
    versions:
      - like: *2026
        cite: "Electric policy App. C, Schedule 27T"
        ratchet_percent: 80
        ratchet_months: 11
        charges:
          - {name: Service availability charge, basis: month, price: 239.70}
          - {name: Energy, basis: usage, price: 0.0397}
          - {name: Demand, basis: demand, price: 4.93}
          - *power-factor

  51:
    name: Public electric vehicle charging
    like: &other {commodity: electric, customer_class: other, unit: kWh}
    vendor_billed: yes
    versions:
      - like: *2026
        cite: "Electric policy App. C, Schedule 51"
        charges:
          - {name: Session fee, basis: session, price: 1.00}
          - {name: Energy, basis: usage, price: 0.47}
