import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
function l(n,t){let e=0,i=n.length-1;for(;e<i;){let r=Math.ceil((e+i)/2);(n[r]??1/0)<=t?e=r:i=r-1}return e}function o(n){let t=[0];for(let e=n.indexOf(`
`);e>=0;e=n.indexOf(`
`,e+1))t.push(e+1);return e=>l(t,e)+1}export{l as a,o as b};
