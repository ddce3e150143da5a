// client.cjs COMMAND...: starts a stdio MCP server, and calls its first tool.
const { Client } = require('@modelcontextprotocol/sdk/client/index.js');
const { StdioClientTransport } = require('@modelcontextprotocol/sdk/client/stdio.js');

(async () => {
  const [command, ...args] = process.argv.slice(2);
  const client = new Client({ name: 'test', version: '1' });
  await client.connect(new StdioClientTransport({ command, args }));
  const { tools } = await client.listTools();
  const result = await client.callTool({ name: tools[0].name, arguments: { who: 'Ada' } });
  console.log(`${tools.map((tool) => tool.name)}: ${result.content[0].text}, ${result.structuredContent.status}`);
  await client.close();
})();
