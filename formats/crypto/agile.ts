import { damaged, quote } from '../model/errors.js';
import type { ReadContext } from '../model/source.js';
import { child, descendants, numeric, parseTree, type XmlElement } from '../xml/tree.js';
import { type BlockCipher, blockCipher } from './block-cipher.js';
import type { SegmentCipher } from './package.js';
import { blockNumber, digest, spinPassword, unlock, unsupportedEncryption } from './password.js';

const HASHES = ['md5', 'sha1', 'sha256', 'sha384', 'sha512', 'ripemd160'];
/** What is hashed with the password to make the key of each attribute (MS-OFFCRYPTO 2.3.4.13). */
const BLOCK_KEYS = {
  encryptedVerifierHashInput: 'fea7d2763b4b9e79',
  encryptedVerifierHashValue: 'd7aa0f6d3061344e',
  encryptedKeyValue: '146e0be7abacd0d6',
};

interface Parameters {
  cipher: BlockCipher;
  hash: string;
  salt: Buffer;
}

function attribute({ attributes }: XmlElement, name: string): string {
  const value = attributes[name];
  if (value === undefined) throw damaged(`its encryption settings have no ${name}`);
  return value;
}

function parametersOf(element: XmlElement): Parameters {
  const hashName = attribute(element, 'hashAlgorithm');
  const hash = hashName.replace('-', '').toLowerCase();
  if (!HASHES.includes(hash)) throw unsupportedEncryption(`the hash ${quote(hashName)}`);
  const mode = attribute(element, 'cipherChaining') === 'ChainingModeCFB' ? 'cfb8' : 'cbc';
  const cipher = blockCipher(attribute(element, 'cipherAlgorithm'), Number(attribute(element, 'keyBits')), mode);
  return { cipher, hash, salt: Buffer.from(attribute(element, 'saltValue'), 'base64') };
}

/** Cuts or pads a key or initialisation vector (2.3.4.11). */
function fit(bytes: Buffer, size: number): Buffer {
  return Buffer.concat([bytes, Buffer.alloc(size, 0x36)], size);
}

/** The encryption of Excel 2010 and later (MS-OFFCRYPTO 2.3.4.10 to 2.3.4.15). */
export async function agileCipher(xml: Buffer, context: ReadContext): Promise<SegmentCipher> {
  const root = await parseTree([xml], context.limits, 'EncryptionInfo');
  const keyData = child(root, 'keyData');
  if (!keyData) throw damaged('its encryption settings have no keyData');
  const encryptor = descendants(root, 'encryptedKey').find(({ attributes }) => attributes.spinCount !== undefined);
  if (!encryptor) throw unsupportedEncryption('a certificate and no password');
  const data = parametersOf(keyData);
  const { cipher, hash, salt } = parametersOf(encryptor);
  const spins = numeric(encryptor.attributes.spinCount) ?? 0;

  const key = await unlock(context, async (password) => {
    const secret = await spinPassword(hash, salt, password, spins, context);
    const decrypt = (name: keyof typeof BLOCK_KEYS): Buffer =>
      cipher.decrypt(
        fit(digest(hash, secret, Buffer.from(BLOCK_KEYS[name], 'hex')), cipher.keySize),
        fit(salt, cipher.blockSize),
        Buffer.from(attribute(encryptor, name), 'base64'),
      );
    const expected = digest(hash, decrypt('encryptedVerifierHashInput').subarray(0, salt.length));
    if (!decrypt('encryptedVerifierHashValue').subarray(0, expected.length).equals(expected)) return undefined;
    return fit(decrypt('encryptedKeyValue'), data.cipher.keySize);
  });
  return (segment, index) =>
    data.cipher.decrypt(key, fit(digest(data.hash, data.salt, blockNumber(index)), data.cipher.blockSize), segment);
}
