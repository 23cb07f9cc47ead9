/** Apart from the reader, because JSON that spans lines uses them too and must not load ion-js. */
export const ION_CLASSES = {
  inputFormat: 'com.amazon.ionhiveserde.formats.IonInputFormat',
  outputFormat: 'com.amazon.ionhiveserde.formats.IonOutputFormat',
  serde: 'com.amazon.ionhiveserde.IonHiveSerDe',
};
