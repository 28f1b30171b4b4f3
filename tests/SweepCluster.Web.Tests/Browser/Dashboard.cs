using System.Diagnostics;
using System.Text.RegularExpressions;
using PuppeteerSharp;

namespace SweepCluster.Web.Tests.Browser;

/// <summary>What a user does on the dashboard, and sees there.</summary>
internal static class Dashboard
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    /// <summary>Waits until a visible element has text that matches, and returns the match.</summary>
    public static async Task<Match> SeeAsync(this Tab tab, string selector, string pattern = "")
    {
        var match = Match.Empty;
        await tab.UntilAsync(
            $"/{pattern}/ in {selector}", async () => (match = Regex.Match(await tab.VisibleAsync(selector) ?? "", pattern)).Success
                && await tab.VisibleAsync(selector) is not null);
        return match;
    }

    /// <summary>The text of the visible elements that a selector finds, or null if there is none.</summary>
    public static Task<string?> VisibleAsync(this Tab tab, string selector) => tab.Page.EvaluateFunctionAsync<string?>(
        """
        selector => {
          const shown = [...document.querySelectorAll(selector)].filter(element => element.checkVisibility());
          return shown.length === 0 ? null : shown.map(element => element.innerText).join('\n').replaceAll('\u00a0', ' ');
        }
        """,
        selector);

    public static async Task UntilAsync(this Tab tab, string what, Func<Task<bool>> condition)
    {
        for (var clock = Stopwatch.StartNew(); !await condition(); await Task.Delay(100, Token))
        {
            if (clock.Elapsed > Patience || tab.Complaints.Any(complaint => complaint.Contains("Error", StringComparison.Ordinal)))
            {
                Assert.Fail($"No sign of {what}. The page says:\n{await tab.VisibleAsync("body")}\n{string.Join('\n', tab.Complaints)}");
            }
        }
    }

    public static async Task ClickAsync(this Tab tab, string selector)
    {
        await tab.SeeAsync(selector);
        await tab.Page.ClickAsync(selector);
    }

    /// <summary>Presses Tab until the focus is on an element, and then Enter.</summary>
    public static async Task PressAsync(this Tab tab, string selector)
    {
        await tab.SeeAsync(selector);
        for (var presses = 0; !await tab.HasFocusAsync(selector); presses++)
        {
            Assert.True(presses < 200, $"The keyboard cannot reach {selector}.");
            await tab.Page.Keyboard.PressAsync("Tab");
        }

        await tab.Page.Keyboard.PressAsync("Enter");
    }

    public static Task<bool> HasFocusAsync(this Tab tab, string selector) =>
        tab.Page.EvaluateFunctionAsync<bool>("selector => document.activeElement.matches(selector)", selector);

    /// <summary>Opens the browser's own file chooser by keyboard, and chooses files or a folder in it.</summary>
    public static async Task ChooseAsync(this Tab tab, string button, params string[] paths)
    {
        var opening = tab.Page.WaitForFileChooserAsync(new() { Timeout = (int)Patience.TotalMilliseconds });
        await tab.PressAsync(button);
        await (await opening).AcceptAsync(paths);
    }

    /// <summary>Drags files or folders onto the page, as from a file manager.</summary>
    public static async Task DropAsync(this Tab tab, params string[] paths)
    {
        var data = new { items = Array.Empty<object>(), files = paths, dragOperationsMask = 1 };
        foreach (var type in new[] { "dragEnter", "dragOver", "drop" })
        {
            await tab.Page.Client.SendAsync("Input.dispatchDragEvent", new { type, x = 200, y = 200, data });
        }
    }

    /// <summary>Asserts that the page is legible on a desktop and on a phone. SWEEP_TEST_SCREENSHOTS names a folder for pictures.</summary>
    public static async Task LookAsync(this Tab tab, string name)
    {
        foreach (var width in new[] { 375, 820, 1280 })
        {
            await tab.Page.SetViewportAsync(new() { Width = width, Height = 800 });
            Assert.Empty(await tab.IllegibleAsync(smallest: 10));
            if (Environment.GetEnvironmentVariable("SWEEP_TEST_SCREENSHOTS") is { Length: > 0 } folder)
            {
                var options = new ScreenshotOptions { FullPage = await tab.VisibleAsync("dialog") is null };
                await tab.Page.ScreenshotAsync(Path.Combine(Directory.CreateDirectory(folder).FullName, $"{name}-{width}.png"), options);
            }
        }
    }
}
