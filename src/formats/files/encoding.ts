import { isUtf8 } from "node:buffer";
import { InputError } from "../../language/values/errors.js";

/** Windows-1252 from 0x80 to 0x9F. Some Node releases decode that range as Latin-1, so TextDecoder will not do. */
const WINDOWS_RANGE = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** Western words have few accents in a row, while Cyrillic, Greek and East Asian text is made of such bytes. */
const OTHER_SCRIPT = /([\xa1-\xff])(?!\1)[\xa1-\xff]{4}/;

function fromWindows1252(bytes: Buffer): string {
  return bytes.toString("latin1").replace(/[\x80-\x9f]/g, (byte) => WINDOWS_RANGE[byte.charCodeAt(0) - 0x80]);
}

/** The UTF-16 that the first bytes show: by a mark, or by the zero half of an ASCII character. */
function wideEncodingOf(head: Buffer, file: string): string | undefined {
  const start = head.toString("hex", 0, 4);
  if (/^(fffe0000|0000feff|..000000|000000..)/.test(start))
    throw new InputError(`Cannot read ${file}: it is UTF-32 or binary. Save it as UTF-8 text.`);
  if (/^(504b0304|d0cf11e0|1f8b)/.test(start))
    throw new InputError(`Cannot read ${file}: it is a workbook or an archive. Unpack it, or save it as CSV.`);
  if (/^(fffe|..00)/.test(start)) return "utf-16le";
  return /^(feff|00)/.test(start) ? "utf-16be" : undefined;
}

/** Turns the bytes of one file into text, piece by piece: UTF-8, UTF-16, or else Windows-1252. */
export class Decoder {
  private held: Buffer = Buffer.alloc(0);
  private started = false;
  private wide?: InstanceType<typeof TextDecoder>;
  /** Unknown for as long as the text is ASCII. */
  private narrow?: "utf-8" | "windows-1252";

  constructor(private readonly file: string) {}

  decode(chunk: Buffer, last: boolean): string {
    const bytes = this.held.length ? Buffer.concat([this.held, chunk]) : chunk;
    this.held = bytes;
    if (!this.started && bytes.length < 4 && !last) return "";
    const skip = this.started ? 0 : this.start(bytes);
    let end = bytes.length;
    // A character may go on in the next chunk, so the bytes after the last ASCII one wait for it.
    if (!this.wide && !last) while (end > skip && bytes[end - 1] > 0x7f) end--;
    this.held = bytes.subarray(end);
    return this.wide ? this.decodeWide(this.wide, bytes, last) : this.decodeNarrow(bytes.subarray(skip, end));
  }

  /** Gives the length of the UTF-8 mark, if there is one. */
  private start(bytes: Buffer): number {
    this.started = true;
    const wide = wideEncodingOf(bytes, this.file);
    if (wide) this.wide = new TextDecoder(wide, { fatal: true });
    if (bytes.toString("hex", 0, 3) !== "efbbbf") return 0;
    this.narrow = "utf-8";
    return 3;
  }

  private decodeWide(decoder: InstanceType<typeof TextDecoder>, bytes: Buffer, last: boolean): string {
    try {
      return decoder.decode(bytes, { stream: !last });
    } catch (cause) {
      throw new InputError(`Cannot read ${this.file}: it starts as UTF-16, but is cut off or damaged.`, { cause });
    }
  }

  private decodeNarrow(bytes: Buffer): string {
    if (this.narrow !== "windows-1252" && isUtf8(bytes)) {
      const text = bytes.toString();
      if (text.length < bytes.length) this.narrow = "utf-8";
      return text;
    }
    if (this.narrow === "utf-8" || (!this.narrow && isMostlyUtf8(bytes)))
      throw new InputError(`Cannot read ${this.file}: it mixes UTF-8 with another encoding. Save it as UTF-8.`);
    this.narrow = "windows-1252";
    const text = fromWindows1252(bytes);
    if (OTHER_SCRIPT.test(text))
      throw new InputError(`Cannot read ${this.file}: its code page is not Windows-1252. Save it as UTF-8.`);
    return text;
  }
}

/** Whether at least half of the characters beyond ASCII are good UTF-8, which legacy text is not by chance. */
function isMostlyUtf8(bytes: Buffer): boolean {
  const beyondAscii = bytes.toString().replace(/\p{ASCII}+/gu, "");
  return 2 * beyondAscii.replaceAll("\ufffd", "").length >= beyondAscii.length;
}
