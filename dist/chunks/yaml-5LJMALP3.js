import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a}from"./chunk-MFPQFUYL.js";import"./chunk-X7IPIDJV.js";import"./chunk-5FQLZKLL.js";import"./chunk-HFHZAMUV.js";export{a as parseYaml};
