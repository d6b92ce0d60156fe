using System.Net;
using System.Text.Json.Nodes;

namespace PerfOps.Outputs.Web;

/// <summary>The status and body of a reply from a CI service or a webhook.</summary>
/// <param name="Json">Null when the body is none.</param>
/// <param name="Next">The next page of a listing.</param>
internal sealed record WebResponseText(HttpStatusCode Status, JsonNode? Json, Uri? Next)
{
    /// <summary>Azure DevOps answers a bad token with 203 and a page to sign in on.</summary>
    public bool IsSuccess => (int)Status is >= 200 and < 300 and not 203;

    /// <summary>The items of a listing, which is the body or the value under a key of it.</summary>
    public JsonArray Items(string? key = null) =>
        (key is null ? Json : (Json as JsonObject)?[key]) as JsonArray
        ?? throw new PerfOpsException("its answer is no listing.");

    public WebResponseText OrThrow()
    {
        if (!IsSuccess)
        {
            throw new PerfOpsException($"it answered HTTP {(int)Status}.");
        }

        return this;
    }
}
