# Kinds of account, plainest first. There is one of each, and then more in proportion to `share`.
usual: yes
state: WA
area_code: "509"
cities: {Newport: "99156", Cusick: "99119", Usk: "99180", Ione: "99139", Metaline Falls: "99153"}

accounts:
  - share: 130
    services: [&home {schedule: 11, usage: 1350, season: heating, electric_heat: "True"}]
  - share: 25
    services: [&small-home {schedule: 11, usage: 700}]
  - share: 22
    services: [&shop {schedule: 15, usage: 3200, load_factor: 0.35}]
  - share: 14
    cities: [Metaline Falls]
    services: [{schedule: W-MF-RES, usage: 7500, season: watering, dials: 7, meter_size: 5/8}, *home]
  - share: 8
    cities: [Newport]
    services: [{schedule: W-SANDY-SHORES, usage: 8500, season: watering, dials: 7, meter_size: 5/8}, *home]
  - share: 20
    services: [*home, {schedule: L-70LED}]
  - share: 12
    services: [*home, {schedule: 14, usage: 260}]
  - share: 8
    services:
      - {schedule: 16, usage: 34000, load_factor: 0.45, power_factor: 0.93, multiplier: 40, kva: 150}
      - {schedule: L-90LED, fixtures: 4}
  - share: 8
    cities: [Usk, Cusick]
    services: [{schedule: 31, usage: 1350, season: heating, electric_heat: "True"}]
  - trades: [Lumber Mill]
    services:
      - {schedule: 27, usage: 640000, spread: 0.1, load_factor: 0.62, power_factor: 0.94, multiplier: 1200, kva: 2000}
  - share: 3
    trades: [Hay Farm, Ranch, Orchard]
    services: [{schedule: 18, usage: 2200, power_factor: 0.84, horsepower: 25}]
  - share: 6
    services: [*small-home, {schedule: L-100HPS}]
  - share: 2
    services: [{schedule: 12, usage: 2400, season: heating, load_factor: 0.25}]
  - share: 2
    trades: [Cable TV, Wireless]
    services: [{schedule: 19, amps_120: 3}]
  - trades: [Data Center]
    services:
      - schedule: LI
        usage: 2400000
        spread: 0.05
        load_factor: 0.9
        power_factor: 0.98
        multiplier: 6000
        kva: 5000
        forecast_kw: 4000
        contract_rate: 0.048
  # It has outgrown its schedule.
  - trades: [Cold Storage]
    services:
      - {schedule: 16, usage: 410000, spread: 0.02, load_factor: 0.75, power_factor: 0.97, multiplier: 800, kva: 1000}
  - share: 2
    cities: [Usk]
    services: [{schedule: 35, usage: 3000, load_factor: 0.35}]
  - cities: [Usk]
    services: [{schedule: 31, usage: 1200, season: heating}, {schedule: 34, usage: 240}, {schedule: L-70LED-T}]
  - share: 1
    cities: [Metaline Falls]
    trades: [Apartments]
    services: [{schedule: W-MF-MULTI, usage: 19000, dials: 7, meter_size: 2}]
  - share: 2
    cities: [Metaline Falls]
    services: [{schedule: W-MF-NONRES, usage: 5200, dials: 7, meter_size: 1}, *shop]
  - share: 4
    cities: [Cusick]
    services: [{schedule: W-RIVERBEND, usage: 8000, season: watering, dials: 7, meter_size: 5/8}, *small-home]
  - share: 2
    cities: [Newport]
    services: [{schedule: W-GRANITE-SACHEEN, usage: 15000, season: watering, dials: 7, meter_size: 3/4, lots: 2}]
  # A lot with no meter.
  - share: 2
    cities: [Newport]
    services: [{schedule: W-GREEN-RIDGE}]
