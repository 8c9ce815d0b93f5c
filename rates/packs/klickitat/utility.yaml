settings:
  utility_name: {value: Klickitat PUD, cite: Bulletin 18 §I}
  utility_address: {value: "", sample: "1 Sample Street\nGoldendale, WA 98620", cite: Not given in Bulletin 18}
  utility_phone: {value: "", sample: 509-555-0100, cite: Not given in Bulletin 18}
  utility_website: {value: klickitatpud.com, cite: Bulletin 18 §III.D}
