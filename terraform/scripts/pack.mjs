// Packs the built code so that the same files always give the same bytes. Terraform compares an archive's hash with
// the uploaded one's, and would otherwise show a change in every plan.
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { gzipSync, zipSync } from 'fflate';

/** A regular file that everyone may read. A zip stores local time, so this date is the same in every time zone. */
const ZIP_ENTRY = { os: 3, attrs: 0o100644 * 0x10000, mtime: new Date(2000, 0, 1, 12) };
/** The files' date in a tar archive, in seconds. */
const TAR_TIME = Date.UTC(2000, 0, 1) / 1000;
const TAR_BLOCK = 512;

/**
 * Every file under a folder, with its content, in the order of their names.
 * @type {(folder: string) => [string, Buffer][]}
 */
function filesIn(folder) {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => statSync(join(folder, name)).isFile())
    .map((name) => name.replaceAll(sep, '/'))
    .sort()
    .map((name) => [name, readFileSync(join(folder, name))]);
}

/**
 * One file in the POSIX ustar format. The tar programs of Linux, macOS and Windows share no options that leave out
 * owners and dates.
 * @type {(file: [string, Buffer]) => Buffer[]}
 */
function tarEntry([name, content]) {
  if (Buffer.byteLength(name) > 100) throw new Error(`The name ${name} is over the 100 bytes that the archive allows.`);
  const header = Buffer.alloc(TAR_BLOCK);
  /** @type {(value: number, offset: number, digits: number) => number} */
  const octal = (value, offset, digits) => header.write(`${value.toString(8).padStart(digits, '0')}\0`, offset);
  header.write(name, 0);
  octal(0o644, 100, 7);
  // Its owner and group are root.
  octal(0, 108, 7);
  octal(0, 116, 7);
  octal(content.length, 124, 11);
  octal(TAR_TIME, 136, 11);
  // The checksum is counted with spaces in its own place. After it comes the type, which is a regular file.
  header.write(`${' '.repeat(8)}0`, 148);
  header.write('ustar\u000000', 257);
  const checksum = header.reduce((sum, byte) => sum + byte, 0);
  octal(checksum, 148, 6);
  return [header, content, Buffer.alloc((TAR_BLOCK - (content.length % TAR_BLOCK)) % TAR_BLOCK)];
}

/**
 * Cloud Run functions take a zip. The code cache is left out: it differs with every build, and Google makes its own.
 * @type {(dist: string, archive: string) => void}
 */
export function packFunctions(dist, archive) {
  const files = filesIn(join(dist, 'functions')).filter(([name]) => !name.endsWith('.cache'));
  writeFileSync(archive, zipSync(Object.fromEntries(files), ZIP_ENTRY));
}

/**
 * The stock Node image has tar and no unzip.
 * @type {(dist: string, archive: string) => void}
 */
export function packGateway(dist, archive) {
  const tar = Buffer.concat([...filesIn(join(dist, 'gateway')).flatMap(tarEntry), Buffer.alloc(2 * TAR_BLOCK)]);
  writeFileSync(archive, gzipSync(tar, { mtime: 0 }));
}
