import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a}from"./chunk-3YZZUBEZ.js";import"./chunk-XQWFUBFJ.js";import"./chunk-5FQLZKLL.js";import"./chunk-HFHZAMUV.js";export{a as parseYaml};
