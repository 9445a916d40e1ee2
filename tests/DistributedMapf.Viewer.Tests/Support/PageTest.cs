namespace DistributedMapf.Viewer.Tests;

/// <summary>
/// Opens pages in the browser. A test also fails if its page has a script error or asks the network for anything.
/// </summary>
[Collection(nameof(Chromium))]
public abstract class PageTest(Chromium browser) : ViewTest, IAsyncLifetime
{
    private readonly List<Tab> tabs = [];

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        foreach (var tab in tabs)
            await tab.Page.CloseAsync();
        Assert.Empty(tabs.SelectMany(tab => tab.Errors));
    }

    private protected async Task<Tab> ViewAsync(string arguments, string fragment = "#step=0")
    {
        (await Dmapf($"view {arguments}")).Expect(0);
        return await OpenAsync("view.html", fragment);
    }

    private protected async Task<Tab> OpenAsync(string file, string fragment = "#step=0")
    {
        var tab = new Tab(await browser.NewPageAsync());
        tabs.Add(tab);
        await tab.OpenAsync(Files[file], fragment);
        return tab;
    }
}
