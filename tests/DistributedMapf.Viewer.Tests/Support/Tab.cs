using System.Collections.Concurrent;
using PuppeteerSharp;

namespace DistributedMapf.Viewer.Tests;

/// <summary>
/// An open page. It is worked by real mouse and keyboard events, and judged by its text and its pixels.
/// </summary>
internal sealed class Tab(IPage page)
{
    private readonly ConcurrentQueue<string> errors = [];

    public IPage Page => page;

    /// <summary>Script errors, and requests for anything but the page itself.</summary>
    public IEnumerable<string> Errors => errors;

    public async Task OpenAsync(string file, string fragment)
    {
        var address = new Uri(file).AbsoluteUri;
        page.PageError += (_, error) => errors.Enqueue(error.Message);
        page.Request += (_, sent) =>
        {
            if (!sent.Request.Url.StartsWith(address, StringComparison.Ordinal))
                errors.Enqueue(sent.Request.Url);
        };
        await page.GoToAsync(address + fragment);
    }

    /// <summary>Evaluates a script once the page has drawn all that it was told.</summary>
    public Task<T> ReadAsync<T>(string script) =>
        page.EvaluateExpressionAsync<T>(
            $"new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn))).then(() => {script})");

    /// <summary>Gives every frame from now on the same time, so that playing never reaches the end.</summary>
    public Task FreezeClockAsync() => page.EvaluateFunctionAsync("""
        () => {
          const request = requestAnimationFrame;
          window.requestAnimationFrame = (draw) => request(() => draw(0));
        }
        """);

    public Task UntilAsync(string condition) => Eventually.TrueAsync(() => ReadAsync<bool>(condition), () => condition);

    public Task<string> TextAsync(string selector) =>
        ReadAsync<string>(
            $"[...document.querySelectorAll('{selector}')].map((element) => element.innerText).join('|')");

    public async Task PressAsync(params string[] keys)
    {
        foreach (var key in keys)
            await page.Keyboard.PressAsync(key);
    }

    /// <summary>Where a position of the map is in the window.</summary>
    public async Task<(decimal Left, decimal Top)> PixelOfAsync(double x, double y, int pane = 0)
    {
        var pixel = await ReadAsync<decimal[]>(FormattableString.Invariant($$"""
            {
              const { camera } = viewer;
              const box = document.querySelectorAll('.surface')[{{pane}}].getBoundingClientRect();
              const left = box.left + camera.width / 2 + ({{x}} - camera.x) * camera.scale;
              const top = box.top + camera.height / 2 + ({{y}} - camera.y) * camera.scale;
              return [left, top].map(Math.round);
            }
            """));
        return (pixel[0], pixel[1]);
    }

    public async Task ClickAsync(double x, double y, int pane = 0)
    {
        var (left, top) = await PixelOfAsync(x, y, pane);
        await page.Mouse.ClickAsync(left, top);
    }

    public async Task<string> HoverAsync(double x, double y, int pane = 0)
    {
        var (left, top) = await PixelOfAsync(x, y, pane);
        await page.Mouse.MoveAsync(left, top);
        return await TextAsync("#tip");
    }

    /// <summary>The colour that is painted at a position of the map, as #rrggbb.</summary>
    public async Task<string> ColourAtAsync(double x, double y, int pane = 0)
    {
        var (left, top) = await PixelOfAsync(x, y, pane);
        return await ReadAsync<string>(FormattableString.Invariant($$"""
            {
              const surface = document.querySelectorAll('.surface')[{{pane}}];
              const dot = new OffscreenCanvas(1, 1).getContext('2d');
              const box = surface.getBoundingClientRect();
              dot.fillStyle = viewer.state.theme.card;
              dot.fillRect(0, 0, 1, 1);
              for (const layer of surface.children)
                dot.drawImage(layer, Math.round(box.left - {{left}}), Math.round(box.top - {{top}}));
              const channels = [...dot.getImageData(0, 0, 1, 1).data.slice(0, 3)];
              return '#' + channels.map((channel) => channel.toString(16).padStart(2, '0')).join('');
            }
            """));
    }

    /// <summary>A colour of the theme, as #rrggbb.</summary>
    public Task<string> ColourAsync(string name) => ReadAsync<string>($"viewer.state.theme.{name}");

    public Task<string> ColourOfAgentAsync(int agent) => ReadAsync<string>($"colourOf({agent})");
}
