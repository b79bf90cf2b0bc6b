// Package credentials finds the keys that the aliyun CLI and Alibaba Cloud's
// SDKs use, and keeps temporary ones fresh.
//
// It speaks the protocols of credentials-go without calling it. That library's
// providers take neither a context nor a transport, fill empty fields from the
// environment, quote files and replies in their errors, and drop settings when
// they rewrite the CLI's file.
//
// Unlike the CLI, it never fills a profile's empty keys from the environment. A security token
// with no key under the same prefix, as Terraform's variables leave one, is ignored. On Windows
// it reads the config.json of whichever home folder has one, and that of USERPROFILE if both do.
//
// A temporary key is replaced in its last three minutes, or when the service calls it expired.
// One that comes with no expiry is taken to last 15 minutes. An OAuth login is not refreshed if
// the CLI's file cannot be written.
//
// Inside a VPC, STS is sts-vpc.REGION.aliyuncs.com, in the STS region, else the profile's
// region_id, else ALIBABA_CLOUD_REGION_ID. A source_profile with no endpoint_type follows the
// profile that names it.
package credentials
