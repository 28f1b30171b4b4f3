using System.Collections.Concurrent;
using PuppeteerSharp;

namespace SweepCluster.Testing;

/// <summary>The machine's own Chromium or Chrome, started once. <c>CHROMIUM</c> may give its path.</summary>
public sealed class Chromium : IAsyncDisposable
{
    private const int Patience = 180_000;

    private static readonly string[] Names = ["google-chrome", "chromium", "chromium-browser"];

    private static readonly string? Program = Environment.GetEnvironmentVariable("CHROMIUM")
        ?? Names.SelectMany(name =>
            (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Select(folder => Path.Combine(folder, name)))
            .FirstOrDefault(File.Exists);

    // The sandbox cannot start as root or in most containers. Only loopback resolves, so the browser's own traffic stays in too.
    private readonly Lazy<Task<IBrowser>> browser = new(() => Puppeteer.LaunchAsync(new()
    {
        ExecutablePath = Program,
        Args =
        [
            "--no-sandbox", "--disable-gpu", "--no-proxy-server", "--force-color-profile=srgb",
            "--host-resolver-rules=\"MAP *.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1\"",
        ],
        AcceptInsecureCerts = true,
        Timeout = Patience,
        ProtocolTimeout = Patience,
    }));

    /// <summary>Skips the test on a machine with no browser.</summary>
    public static void Require() => Repository.Require(Program is not null, "Chromium or Chrome");

    /// <param name="path">A file, or a URL on loopback.</param>
    public async Task<Tab> OpenAsync(string path, int width = 1280)
    {
        Require();
        var tab = new Tab(await (await browser.Value).NewPageAsync());
        tab.Page.Request += (_, sent) => tab.Requests.Enqueue(sent.Request.Url);
        tab.Page.Console += (_, logged) => tab.Complaints.Enqueue(logged.Message.Text);
        tab.Page.PageError += (_, thrown) => tab.Complaints.Enqueue(thrown.Message);
        await tab.Page.SetViewportAsync(new() { Width = width, Height = 800, IsMobile = width < 600 });
        await tab.Page.GoToAsync(new Uri(path).AbsoluteUri, Patience);
        return tab;
    }

    public async ValueTask DisposeAsync()
    {
        if (browser.IsValueCreated)
        {
            await (await browser.Value).DisposeAsync();
        }
    }
}

public sealed record Tab(IPage Page) : IAsyncDisposable
{
    public ConcurrentQueue<string> Requests { get; } = new();

    /// <summary>Everything in the console, such as a script's error or a load that the page's policy stopped.</summary>
    public ConcurrentQueue<string> Complaints { get; } = new();

    public Task<T> AskAsync<T>(string expression) => Page.EvaluateExpressionAsync<T>(expression);

    public Task<string[]> TextsAsync(string selector) =>
        AskAsync<string[]>($"[...document.querySelectorAll('{selector}')].map(e => e.textContent)");

    /// <summary>Text that is smaller than so many pixels, cut off by its figure's edge, or on top of other text.</summary>
    public Task<string[]> IllegibleAsync(double smallest) => Page.EvaluateFunctionAsync<string[]>(
        """
        smallest => {
          const faults = [];
          for (const svg of document.querySelectorAll('svg[role=img]')) {
            const frame = svg.getBoundingClientRect(), scale = frame.width / svg.viewBox.baseVal.width;
            const texts = [...svg.querySelectorAll('text')].map(text => [text, text.getBoundingClientRect()]);
            texts.forEach(([text, box], i) => {
              const say = fault => faults.push(`${svg.querySelector('title').textContent}: "${text.textContent}" ${fault}`);
              if (parseFloat(getComputedStyle(text).fontSize) * scale < smallest) say('is too small');
              if (box.left < frame.left - 1 || box.right > frame.right + 1 || box.top < frame.top - 1 || box.bottom > frame.bottom + 1)
                say('is cut off');
              for (const [other, next] of texts.slice(i + 1))
                if (Math.min(box.right, next.right) - Math.max(box.left, next.left) > 0
                    && Math.min(box.bottom, next.bottom) - Math.max(box.top, next.top) > 4 * scale)
                  say(`runs into "${other.textContent}"`);
            });
          }
          for (const element of document.querySelectorAll('p, li, td, th, small, figcaption, code'))
            if (parseFloat(getComputedStyle(element).fontSize) < smallest) faults.push(`"${element.textContent}" is too small`);
          for (const element of [document.documentElement, ...document.querySelectorAll('.scroll:has(table)')])
            if (element.scrollWidth > document.documentElement.clientWidth) faults.push(`${element.tagName} is wider than the screen`);
          return faults;
        }
        """,
        smallest);

    public ValueTask DisposeAsync() => Page.DisposeAsync();
}
