using PuppeteerSharp;

namespace DistributedMapf.Viewer.Tests;

/// <summary>One headless browser for all tests: the system's own, or the one that CHROMIUM names.</summary>
public sealed class Chromium : IAsyncLifetime
{
    private IBrowser? browser;

    public async Task InitializeAsync() => browser = await Puppeteer.LaunchAsync(new()
    {
        ExecutablePath = Find(Environment.GetEnvironmentVariable("CHROMIUM") ?? "chromium"),
        Args = ["--disable-gpu", "--disable-quic", "--disable-component-update", .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>()],
        DefaultViewport = new() { Width = 1280, Height = 800 },
        Timeout = 120_000,
    });

    public async Task DisposeAsync()
    {
        if (browser is not null)
            await browser.DisposeAsync();
    }

    internal Task<IPage> NewPageAsync() => browser?.NewPageAsync() ?? throw new InvalidOperationException("the browser has not started");

    private static string Find(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Select(folder => Path.Combine(folder, program)).FirstOrDefault(File.Exists)
        ?? throw new FileNotFoundException($"{program} is not installed; scripts/test.sh installs it");
}

[CollectionDefinition(nameof(Chromium))]
public sealed class SharedChromium : ICollectionFixture<Chromium>;
