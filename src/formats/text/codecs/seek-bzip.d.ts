declare module 'seek-bzip' {
  interface Source {
    eof(): boolean;
    readByte(): number;
    read(target: Buffer, offset: number, count: number): number;
  }
  const Bunzip: {
    decode(input: Source, output: { writeByte(byte: number): void }, multistream: boolean): void;
  };
  export default Bunzip;
}
