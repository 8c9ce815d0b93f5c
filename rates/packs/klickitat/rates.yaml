# Bulletin 18 gives the shape of the rates, but neither their figures nor the names of the water systems.
# Each `sample` is invented, and only the demo uses it.
water_systems:
  sample-hill: {sample: {name: Sample Hill, county: Klickitat}}
  sample-river: {sample: {name: Sample River, county: Klickitat}}

settings:
  meter_equivalents:
    cite: Bulletin 18 §IV.G
    value: |
      5/8 = 1
      3/4 = 1
      1 = 2.5
      1 1/2 = 5
      2 = 8
      3 = 16
      4 = 25
      6 = 50
      8 = 80
      10 = 115
      12 = 225
  meter_equivalent_caps: {value: "school fire flow = 8\nmixed use or offices = 1", cite: Bulletin 18 §IV.H.4 and §IV.H.5}

schedules:
  W:
    name: Water
    commodity: water
    customer_class: residential
    unit: gallons
    metering: optional
    bills_while_off: yes
    versions:
      - from: 2023-04-25
        cite: Bulletin 18 §III.D and §IV
        charges:
          - {name: Monthly fee, basis: meter-equivalent, sample: {price: 42.00}}
          - {name: Water usage, basis: usage, per: 1000, sample: {blocks: {5000: 1.50, 20000: 2.25, over: 3.00}}}

  S:
    name: Sewer
    commodity: sewer
    customer_class: residential
    metering: none
    versions:
      - from: 2023-04-25
        cite: Bulletin 18 §III.C.2
        charges:
          - {name: Monthly sewer fee, basis: month, sample: {price: 55.00}}

  E:
    name: Electric
    commodity: electric
    customer_class: residential
    unit: kWh
    versions:
      - from: 2023-04-25
        cite: Bulletin 18 §III.C.2
        charges:
          - {name: Basic charge, basis: month, sample: {price: 22.00}}
          - {name: Energy, basis: usage, sample: {price: 0.095}}
