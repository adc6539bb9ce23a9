export { decodeText } from '../text/decode.js';
