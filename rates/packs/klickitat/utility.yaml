settings:
  utility_name: {value: Klickitat PUD, cite: Bulletin 18 §I}
  utility_address: {value: "", cite: Not given in Bulletin 18}
  utility_phone: {value: "", cite: Not given in Bulletin 18}
  utility_website: {value: klickitatpud.com, cite: Bulletin 18 §III.D}
