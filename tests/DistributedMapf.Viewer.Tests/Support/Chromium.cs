using PuppeteerSharp;

namespace DistributedMapf.Viewer.Tests;

/// <summary>One headless browser for all tests: the system's own, or the one that CHROMIUM names.</summary>
public sealed class Chromium : IAsyncLifetime
{
    /// <summary>Replaces the library's time-outs, which a busy machine can reach.</summary>
    private static readonly int DeadlineMilliseconds = (int)Eventually.Deadline.TotalMilliseconds;

    private IBrowser? browser;

    public async Task InitializeAsync() => browser = await Puppeteer.LaunchAsync(new()
    {
        ExecutablePath = Find(Environment.GetEnvironmentVariable("CHROMIUM") ?? "chromium"),
        Args =
        [
            "--disable-gpu",
            "--disable-quic",
            "--disable-component-update",
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
        ],
        DefaultViewport = new() { Width = 1280, Height = 800 },
        Timeout = DeadlineMilliseconds,
        ProtocolTimeout = DeadlineMilliseconds,
    });

    public async Task DisposeAsync()
    {
        if (browser is not null)
            await browser.DisposeAsync();
    }

    internal async Task<IPage> NewPageAsync()
    {
        if (browser is null)
            throw new InvalidOperationException("the browser has not started");
        var page = await browser.NewPageAsync();
        page.DefaultTimeout = DeadlineMilliseconds;
        page.DefaultNavigationTimeout = DeadlineMilliseconds;
        return page;
    }

    private static string Find(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, program))
            .FirstOrDefault(File.Exists)
        ?? throw new FileNotFoundException($"{program} is not installed; scripts/test.sh installs it");
}

[CollectionDefinition(nameof(Chromium))]
public sealed class SharedChromium : ICollectionFixture<Chromium>;
