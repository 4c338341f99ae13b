// A workbook stores dates and padded codes as numbers. Only a cell's format tells them apart.

import { significant } from "../../../language/values/sum.js";
import { DAY } from "../../../language/values/zone.js";
import type { Cell } from "./grid.js";

/** Stands in for the format that a workbook gives only by its number. */
export function builtInFormat(id: number): string {
  if (id === 22) return "d h";
  if ((id >= 18 && id <= 21) || (id >= 45 && id <= 47) || id === 32 || id === 33) return "h";
  return (id >= 14 && id <= 17) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? "d" : "";
}

/** Makes the function from a stored number to what it looks like. It gives undefined for a date that is out of range. */
export function formatReader(format: string, from1904: boolean): (number: number) => Cell | undefined {
  const code = format.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|am\/pm/gi, "").split(";")[0];
  if (/^boolean$/i.test(code) || /^"TRUE";"TRUE";"FALSE"$/i.test(format)) return (number) => number !== 0;
  const [hasTime, hasDay] = [/[hs]/i.test(code), /[dy]|mmm/i.test(code)];
  if (!hasTime && !hasDay) {
    return (number) => {
      // Spreadsheets show fifteen digits, which hides the error of their binary arithmetic.
      const shown = significant(number);
      const isPadded = /^0{2,}$/.test(code) && /^\d+$/.test(`${shown}`) && `${shown}`.length < code.length;
      return isPadded ? `${shown}`.padStart(code.length, "0") : shown;
    };
  }
  const start = from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
  return (number) => {
    const [day, time] = new Date(start + Math.round(number * 86_400) * (DAY / 86_400)).toJSON()?.split(/[T.]/) ?? [];
    if (!hasDay) return number >= 0 && number < 1 ? time.replace(/:00$/, "") : undefined;
    return day?.length === 10 ? (hasTime ? `${day}T${time}` : day) : undefined;
  };
}
