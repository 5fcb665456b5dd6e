import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a}from"./chunk-PTRHX6XH.js";import"./chunk-5KYAAMNL.js";import"./chunk-6P3XH4S7.js";import"./chunk-HFHZAMUV.js";export{a as parseYaml};
