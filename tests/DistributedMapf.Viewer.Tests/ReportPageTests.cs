using System.IO.Compression;

namespace DistributedMapf.Viewer.Tests;

public sealed class ReportPageTests
{
    [Fact]
    public void A_page_goes_to_a_stream_that_cannot_seek_as_it_does_to_a_file_and_the_stream_stays_open()
    {
        using var files = new Scratch();
        var plan = new Plan([("a", [new Place(0, 0), new Place(1, 0)])]);
        var page = PlanPage.Of("one step", PageMap.Under(plan), plan, rules: default, problem: null);
        ReportPage.Write(page, files["page.html"]);
        using var compressed = new MemoryStream();

        using (var response = new GZipStream(compressed, CompressionLevel.Fastest))
        {
            ReportPage.Write(page, response);
            Assert.True(response.CanWrite);
        }

        using var received = new StreamReader(
            new GZipStream(new MemoryStream(compressed.ToArray()), CompressionMode.Decompress));
        var html = received.ReadToEnd();
        Assert.Equal(File.ReadAllText(files["page.html"]), html);
        Assert.Contains("\"title\":\"one step\"", html, StringComparison.Ordinal);
    }
}
